import type { Scalar } from "../../linalg/mod.ts";
import type { Source } from "../base/mod.ts";

const NOT_FINITE: readonly unknown[] = ["NaN", "Infinity", "-Infinity"];

/** A value in a JSON file, which gives itself up only as the type that it has. */
export class Field {
  readonly source: Source;
  readonly path: string;
  readonly value: unknown;

  constructor(source: Source, path: string, value: unknown) {
    this.source = source;
    this.path = path;
    this.value = value;
  }

  /** This field, unless the file leaves it out. */
  get optional(): Field | undefined {
    return this.value === undefined || this.value === null ? undefined : this;
  }

  refuse(expected: string): never {
    throw this.source.malformed(`${this.path || "the file"} must be ${expected}.`);
  }

  keys(): string[] {
    const { value } = this, isObject = typeof value === "object" && value && !Array.isArray(value);
    return isObject ? Object.keys(value) : this.refuse("an object");
  }

  get(key: string): Field {
    if (typeof this.value !== "object" || !this.value) this.refuse("an object");
    const value = Object.getOwnPropertyDescriptor(this.value, key)?.value;
    return new Field(this.source, this.path ? `${this.path}.${key}` : key, value);
  }

  string(): string {
    return typeof this.value === "string" ? this.value : this.refuse("a string");
  }

  number(): number {
    const { value } = this;
    return typeof value === "number" || NOT_FINITE.includes(value)
      ? Number(value)
      : this.refuse("a number");
  }

  /** A number, or a complex one as `{ re, im }`. */
  scalar(): Scalar {
    if (typeof this.value === "number") return this.value;
    return { re: this.get("re").number(), im: this.get("im").number() };
  }

  items(): Field[] {
    if (!Array.isArray(this.value)) this.refuse("a list");
    return this.value.map((item, k) => new Field(this.source, `${this.path}[${k}]`, item));
  }

  strings(): string[] {
    return this.items().map((item) => item.string());
  }

  numbers(): Float64Array {
    const { value } = this,
      isNumber = (x: unknown) => typeof x === "number" || NOT_FINITE.includes(x);
    return Array.isArray(value) && value.every(isNumber)
      ? new Float64Array(value)
      : this.refuse("a list of numbers");
  }
}
