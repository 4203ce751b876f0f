import { InputError } from "../../core/mod.ts";
import { PointMap } from "./point_map.ts";
import { fatal } from "./stops.ts";

/** One evaluation, or the description of a function's problem. It survives `JSON.stringify`. */
export interface JournalEntry {
  /** The function's name, such as "objective". */
  readonly name: string;
  /** What tells this problem from others. It comes before the function's first evaluation. */
  readonly problem?: Readonly<Record<string, string>>;
  /** The point. */
  readonly x?: readonly number[];
  /** What the function gave, if it succeeded. */
  readonly output?: unknown;
  /** Why it failed, if it did. */
  readonly error?: string;
}

/**
 * A lasting record of evaluations. `openJournal` of "@abridge/mor/files" keeps one in a file; any
 * other store will do that offers these two members.
 */
export interface Journal {
  /** Everything that has been appended, in this run and in earlier ones. */
  readonly entries: readonly JournalEntry[];
  /** Stores an entry. The run waits for it, and ends with its error if it throws. */
  append(entry: JournalEntry): void | PromiseLike<void>;
}

/** Typed arrays become arrays, at any depth. */
function plain(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, plain);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return Object.fromEntries(members.map(([key, member]) => [key, plain(member)]));
}

/** The part of a journal that belongs to one function. */
export class JournalSection {
  readonly #journal: Journal;
  readonly #name: string;
  readonly #problem: Readonly<Record<string, string>>;
  readonly #earlier = new PointMap<JournalEntry>();
  #described: void | PromiseLike<void> | false = false;

  /** Refuses a journal that describes the function's problem otherwise. */
  constructor(journal: Journal, name: string, problem: Readonly<Record<string, string>>) {
    if (!Array.isArray(journal?.entries) || typeof journal.append !== "function") {
      throw new InputError(
        "invalid_argument",
        "journal must have `entries` and `append`, as the awaited result of openJournal has.",
      );
    }
    this.#journal = journal;
    this.#name = name;
    this.#problem = problem;
    for (const entry of journal.entries as readonly JournalEntry[]) {
      if (entry.name !== name) continue;
      if (entry.x) this.#earlier.set(entry.x, entry);
      if (entry.problem) this.#compare(entry.problem);
    }
  }

  find(x: Float64Array): JournalEntry | undefined {
    return this.#earlier.get(x);
  }

  async record(x: Float64Array, output: unknown, error: string | undefined): Promise<void> {
    const name = this.#name, outcome = error === undefined ? { output: plain(output) } : { error };
    try {
      if (this.#described === false) {
        this.#described = this.#journal.append({ name, problem: this.#problem });
      }
      await this.#described;
      await this.#journal.append({ name, x: Array.from(x), ...outcome });
    } catch (error) {
      throw fatal(error);
    }
  }

  #compare(recorded: Readonly<Record<string, string>>): void {
    this.#described = undefined;
    const differing = Object.keys(this.#problem)
      .find((key) => key in recorded && recorded[key] !== this.#problem[key]);
    if (differing === undefined) return;
    throw fatal(
      new InputError(
        "invalid_argument",
        `The journal belongs to another problem: it differs in the ${differing} of ` +
          `${this.#name}. Give each problem a journal of its own.`,
      ),
    );
  }
}
