// CSV, and tables whose cells are kept apart by blanks, tabs, semicolons or bars.
import { DenseMatrix } from "../../linalg/mod.ts";
import { checkLastNumber, type Format, fromParts, Scanner, type Source } from "../base/mod.ts";
import type { Variable } from "../base/mod.ts";
import {
  findHeadings,
  findLayout,
  type Layout,
  looksLikeTable,
  SPREADSHEET_ERROR,
} from "./layout.ts";

const TAB = 9, LINE_FEED = 10, SPACE = 32, QUOTE = 34, HASH = 35, OPEN = 40, CLOSE = 41, PLUS = 43;
const MINUS = 45,
  POINT = 46,
  NINE = 57,
  LOWER_E = 101,
  SEMICOLON = 59,
  LOWER_I = 105,
  LOWER_J = 106;
const COMMENT_MARKS = [..."#%!/"].map((mark) => mark.charCodeAt(0));

/** Collects the cells, row after row. */
class TableReader {
  rows = 0;
  columns = 0;
  readonly #scanner: Scanner;
  readonly #delimiter: number;
  #real = new Float64Array(1024);
  #imaginary?: Float64Array;
  #count = 0;

  constructor(source: Source, { start, delimiter, decimalComma }: Layout) {
    const scanner = this.#scanner = new Scanner(source);
    Object.assign(scanner, { position: start, decimalComma });
    this.#delimiter = delimiter.charCodeAt(0);
    while (scanner.remaining > 0) {
      if (!COMMENT_MARKS.includes(this.#peek()) || this.#atSpreadsheetError()) this.#readRow();
      scanner.skipLine();
    }
    checkLastNumber(scanner);
    scanner.checkDecimalMark();
  }

  /** The real and any imaginary part, without the first `skipped` columns. */
  parts(skipped: number): DenseMatrix[] {
    const { rows, columns } = this;
    return [this.#real, ...this.#imaginary ? [this.#imaginary] : []].map((cells) => {
      const part = new DenseMatrix(rows, columns - skipped), { data } = part;
      for (let i = 0; i < rows; i++) {
        for (let j = skipped; j < columns; j++) {
          data[i + (j - skipped) * rows] = cells[i * columns + j];
        }
      }
      return part;
    });
  }

  /** A cell such as `#N/A` or `#DIV/0!` must not pass for a comment. */
  #atSpreadsheetError(): boolean {
    const { bytes, position } = this.#scanner;
    const text = String.fromCharCode(...bytes.subarray(position, position + 8));
    return SPREADSHEET_ERROR.test(text);
  }

  /** The next byte that is not padding. */
  #peek(): number {
    const scanner = this.#scanner;
    if (this.#delimiter !== TAB) return scanner.peek();
    while (scanner.bytes[scanner.position] === SPACE) scanner.position++;
    return scanner.remaining > 0 ? scanner.bytes[scanner.position] : LINE_FEED;
  }

  #readRow(): void {
    const scanner = this.#scanner, { source } = scanner, first = this.#count;
    const delimiter = this.#delimiter;
    // Empty cells at the end of a row are padding, as is the whole of an empty row.
    for (let empty = 0, next = this.#peek(); next !== LINE_FEED; next = this.#peek()) {
      if (next === HASH && !this.#atSpreadsheetError()) break;
      if (next === delimiter) {
        scanner.position++;
        empty++;
      } else if (next === QUOTE && scanner.bytes[scanner.position + 1] === QUOTE) {
        scanner.position += 2;
      } else if (next === SEMICOLON && this.#count > first) {
        // MATLAB ends a row with a semicolon.
        scanner.position++;
        if (!scanner.atLineEnd()) throw scanner.expected("the end of the line");
      } else if (delimiter !== SPACE && empty > (this.#count > first ? 1 : 0)) {
        throw scanner.malformed(`the cell in column ${this.#count - first + 1} is empty.`);
      } else {
        this.#readCell();
        empty = 0;
      }
    }
    const cells = this.#count - first;
    if (cells === 0) return;
    if (this.rows++ === 0) this.columns = cells;
    if (cells !== this.columns) {
      const problem = `this row has ${cells} numbers, but those above have ${this.columns}.`;
      const cut = cells < this.columns && scanner.remaining === 0;
      throw cut ? source.truncated(problem, scanner.place()) : scanner.malformed(problem);
    }
    if (Math.max(this.rows, cells) > source.limits.maxDimension) {
      source.checkSize({ rows: this.rows, columns: cells, entries: this.#count }, scanner.place());
    }
  }

  #readCell(): void {
    const scanner = this.#scanner, { bytes, position: start, decimalComma } = scanner;
    if (this.#count === this.#real.length) this.#enlarge();
    const quoted = bytes[start] === QUOTE;
    if (quoted) {
      scanner.position++;
      scanner.peek();
      scanner.decimalComma = true;
    }
    const found = this.#readNumber() && (!quoted || scanner.accept(QUOTE));
    scanner.decimalComma = decimalComma;
    const end = scanner.position, next = this.#peek();
    const apart = this.#delimiter === SPACE && scanner.position > end;
    const ends = next === this.#delimiter || next === LINE_FEED || next === SEMICOLON ||
      next === HASH;
    if (found && (apart || ends)) return;
    scanner.position = start;
    const delimiter = this.#delimiter === SPACE ? undefined : String.fromCharCode(this.#delimiter);
    throw scanner.expected("a number", delimiter);
  }

  /** Reads `1.5`, `1.5-2i`, or `(1.5+-2j)` as NumPy writes it. */
  #readNumber(): boolean {
    const scanner = this.#scanner, { bytes } = scanner, k = this.#count++;
    const bracketed = bytes[scanner.position] === OPEN;
    const unit = () => bytes[scanner.position] === LOWER_I || bytes[scanner.position] === LOWER_J;
    if (bracketed) scanner.position++;
    const start = scanner.position;
    if (!scanner.scan(bytes.length, false)) return false;
    // In 1.5+200i and 1.5+200.5i, the 200 is not an exponent without its letter.
    if (
      unit() || bytes[scanner.position] === POINT || (bytes[scanner.position] | SPACE) === LOWER_E
    ) {
      const sign = scanner.position - 4;
      if (
        sign > start && (bytes[sign] === PLUS || bytes[sign] === MINUS) && bytes[sign - 1] <= NINE
      ) {
        scanner.position = start;
        scanner.scan(sign, false);
      }
    }
    const next = bytes[scanner.position];
    if (!unit()) this.#real[k] = scanner.value;
    if (next === PLUS || next === MINUS) {
      if (next === PLUS) scanner.position++;
      if (!scanner.scan(bytes.length, false) || !unit()) return false;
    }
    if (unit()) {
      (this.#imaginary ??= new Float64Array(this.#real.length))[k] = scanner.value;
      scanner.position++;
      return !bracketed || scanner.accept(CLOSE);
    }
    // A real number in brackets is an accountant's negative one.
    return !bracketed;
  }

  #enlarge(): void {
    const scanner = this.#scanner, { maxEntries } = scanner.source.limits, count = this.#count;
    if (count >= maxEntries) {
      scanner.source.checkLimit("maxEntries", count + 1, "entries", scanner.place());
    }
    const enlarged = (cells: Float64Array) => {
      const larger = new Float64Array(Math.min(2 * count, Math.ceil(maxEntries)));
      larger.set(cells);
      return larger;
    };
    this.#real = enlarged(this.#real);
    this.#imaginary &&= enlarged(this.#imaginary);
  }
}

/** Whether the columns could be a row, a column and a value, or those of Abaqus's five. */
function mayListEntries({ rows, columns, data }: DenseMatrix): boolean {
  if ((columns !== 3 && columns !== 5) || rows <= columns) return false;
  const split = rows * (columns - 1);
  return data.subarray(0, split).every((index) => Number.isInteger(index) && index !== 0) &&
    !data.subarray(split).every(Number.isInteger);
}

/** Reads a file that `looksLikeTable`. */
export function readTable(source: Source): { variable: Variable; warnings: string[] } {
  const layout = findLayout(source), reader = new TableReader(source, layout);
  const { rows, columns } = reader, warnings: string[] = [];
  source.checkSize({ rows, columns, entries: rows * columns });
  const headings = findHeadings(source, layout, columns);
  let parts = reader.parts(0);
  // pandas and R number the rows in a first column that has no heading.
  const origin = parts[0].data[0],
    numbered = columns > 1 && headings?.[0] === "" &&
      (origin === 0 || origin === 1) &&
      parts[0].data.subarray(0, rows).every((x, i) => x === origin + i);
  if (numbered) {
    parts = reader.parts(1);
    warnings.push(source.describe("the first column only numbers the rows, and is left out."));
  }
  if (!headings && mayListEntries(parts[0])) {
    const doubt = "this is read as a table. If each line is an entry of a sparse matrix, write " +
      "its indices as plain whole numbers, with the first entry on the diagonal.";
    warnings.push(source.describe(doubt));
  }
  const columnNames = headings?.slice(numbered ? 1 : 0);
  const variable = { name: "", matrix: fromParts(parts), ...columnNames ? { columnNames } : {} };
  return { variable, warnings };
}

export const table: Format = {
  name: "table",
  recognize: looksLikeTable,
  read(source) {
    const { variable, warnings } = readTable(source);
    return { variables: [variable], warnings };
  },
};
