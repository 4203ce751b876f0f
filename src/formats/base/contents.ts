import type { LimitError } from "../../core/mod.ts";
import type {
  ComplexMatrix,
  ComplexSparseMatrix,
  DenseMatrix,
  SparseMatrix,
} from "../../linalg/mod.ts";
import type { AnyModel, QuadraticBilinearModel } from "../../systems/mod.ts";

/** Any model that a file can hold. */
export type SavableModel = AnyModel | QuadraticBilinearModel;

/** Any matrix that a file can hold. */
export type StoredMatrix = DenseMatrix | SparseMatrix | ComplexMatrix | ComplexSparseMatrix;

/** The node and degree of freedom behind each equation of a finite-element matrix. */
export interface EquationMap {
  /** The node of each equation. Abaqus gives internal nodes negative numbers. */
  readonly nodes: ArrayLike<number>;
  /** The degree of freedom of each equation as the file spells it, in upper case: `UY`, `2`. */
  readonly dofs: readonly string[];
}

/** A matrix in a file. */
export interface Variable {
  /** Its name, such as `A`, `sys.A` or `parts{2}`. Where the format has none, that of the file. */
  readonly name: string;
  /** The file that it came from. */
  readonly file?: string;
  /** Its entries. */
  readonly matrix: StoredMatrix;
  /**
   * Set where the entries fill one triangle and the format does not say whether the matrix is
   * triangular or symmetric. `matrix` holds them as stored.
   */
  readonly maybeTriangle?: boolean;
  /** Set where the format has no size, and `matrix` ends with the last equation that has entries. */
  readonly sizeIsInferred?: boolean;
  /** What its rows stand for, where the file says so. */
  readonly equations?: EquationMap;
  /** The column headings of a table. */
  readonly columnNames?: readonly string[];
}

/** Something in a file that is not a matrix that can be read. */
export interface SkippedVariable {
  /** Its name. */
  readonly name: string;
  /** Why it was skipped, to follow the name in a sentence: `is text`. */
  readonly reason: string;
  /** Set if it was skipped only because it is above a limit. */
  readonly error?: LimitError;
  /** Its lines, if it is text. */
  readonly text?: readonly string[];
}

/** What a file holds. */
export interface FileContents {
  /** The name of the format, such as `Matrix Market`. */
  readonly format: string;
  /** The name of the file. */
  readonly file?: string;
  /** The model, where the file is a JSON model and so leaves nothing to work out. */
  readonly model?: SavableModel;
  /** The matrices, in the file's order. */
  readonly variables: readonly Variable[];
  /** Everything else. */
  readonly skipped: readonly SkippedVariable[];
  /** What had to be assumed or put right. */
  readonly warnings: readonly string[];
  /** The map of a file such as `.mapping` or `.dof`, which describes matrices in other files. */
  readonly equations?: EquationMap;
}
