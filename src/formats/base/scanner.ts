import type { FileError } from "../../core/mod.ts";
import { decimalToDouble } from "./decimal.ts";
import type { Source } from "./source.ts";
import { decodeString, quote } from "./text.ts";

const TAB = 9, LINE_FEED = 10, SPACE = 32, PLUS = 43, COMMA = 44, MINUS = 45, POINT = 46;
const ZERO = 48, NINE = 57, SEMICOLON = 59, LOWER_D = 100, LOWER_E = 101, LOWER_CASE_BIT = 32;
const LONGEST_LINE = 1 << 26;

/**
 * Reads numbers and lines from a text file, straight from its bytes. Numbers are rounded
 * correctly, and may have Fortran's exponents: `1.5D3`, and `1.5-300` without a letter.
 */
export class Scanner {
  readonly source: Source;
  /** The normalized text. */
  readonly bytes: Uint8Array;
  /** The index of the next byte. A reader may move it. */
  position = 0;
  /** The number that `scan` last found. */
  value = 0.5;
  /** Whether a comma between digits is a decimal mark. If so, finish with `checkDecimalMark`. */
  decimalComma = false;
  #firstComma = -1;
  #commaIsCertain = false;
  #sawPoint = false;

  constructor(source: Source) {
    this.source = source;
    this.bytes = source.text;
  }

  /** The bytes not yet read. */
  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** The line of a position. It is counted from the top, so ask only for a message. */
  place(position: number = this.position): { line: number } {
    const bytes = this.bytes, end = Math.min(position, bytes.length - 1);
    let line = 1;
    for (let p = 0; p < end; p++) if (bytes[p] === LINE_FEED) line++;
    return { line };
  }

  /** The error for the current line. */
  malformed(message: string): FileError {
    return this.source.malformed(message, this.place());
  }

  /** The error for finding something other than `what`, which may be the end of the file. */
  expected(what: string, separator: RegExp | string = /[ \t]/): FileError {
    const { bytes } = this, atLineEnd = this.atLineEnd(), start = this.position;
    if (!this.skipWhitespace()) {
      return this.source.truncated(`the file ends where ${what} should be.`, this.place(start));
    }
    this.position = start;
    const word = decodeString(bytes.subarray(start, start + 60)).split("\n")[0].split(separator)[0]
      .trimEnd();
    return this.malformed(`expected ${what}, but found ${atLineEnd ? "no more" : quote(word)}.`);
  }

  /** Skips spaces and tabs, and gives the next byte; at the end of the file, a line feed. */
  peek(): number {
    const bytes = this.bytes;
    for (let p = this.position; p < bytes.length; p++) {
      if (bytes[p] === SPACE || bytes[p] === TAB) continue;
      this.position = p;
      return bytes[p];
    }
    this.position = bytes.length;
    return LINE_FEED;
  }

  /** Skips spaces and tabs, and tells whether the line has ended. */
  atLineEnd(): boolean {
    return this.peek() === LINE_FEED;
  }

  /** Skips spaces, tabs and then `byte`, if that comes next. */
  accept(byte: number): boolean {
    if (this.peek() !== byte || this.remaining === 0) return false;
    this.position++;
    return true;
  }

  /** Skips blanks and line ends, and tells whether anything is left. */
  skipWhitespace(): boolean {
    while (this.accept(LINE_FEED));
    return this.position < this.bytes.length;
  }

  /** The index of the current line's line feed, or the length of the text. */
  lineEnd(): number {
    const end = this.bytes.indexOf(LINE_FEED, this.position);
    return end < 0 ? this.bytes.length : end;
  }

  /** Moves to the start of the next line. */
  skipLine(): void {
    this.position = Math.min(this.lineEnd() + 1, this.bytes.length);
  }

  /** The rest of the line as a string. Moves to the start of the next. */
  readLine(): string {
    const start = this.position, end = this.lineEnd();
    if (end - start > LONGEST_LINE) throw this.malformed(`the line is ${end - start} bytes long.`);
    this.position = Math.min(end + 1, this.bytes.length);
    return decodeString(this.bytes.subarray(start, end));
  }

  /** Moves to the next line, and refuses anything left on this one. */
  endLine(): void {
    if (!this.accept(LINE_FEED) && this.remaining > 0) throw this.expected("the end of the line");
  }

  /** The next number on this line. It must end at a blank, a comma, a semicolon or the line's end. */
  number(what = "a number"): number {
    this.peek();
    const start = this.position;
    if (this.scan(this.bytes.length, false) && this.#endsWord(this.position)) return this.value;
    this.position = start;
    throw this.expected(what);
  }

  /** The next whole number on this line, which may also be written as `3.0` or `1e3`. */
  integer(what = "a whole number"): number {
    this.peek();
    const bytes = this.bytes, start = this.position, end = Math.min(bytes.length, start + 9);
    let p = start, value = 0;
    for (; p < end && bytes[p] >= ZERO && bytes[p] <= NINE; p++) {
      value = 10 * value + bytes[p] - ZERO;
    }
    if (p > start && this.#endsWord(p) && !(this.decimalComma && bytes[p] === COMMA)) {
      this.position = p;
      return value;
    }
    if (Number.isInteger(this.number(what))) return this.value;
    this.position = start;
    throw this.expected(what);
  }

  /**
   * The number that fills the fixed-width field from `start` to `end`, apart from blanks, or
   * `undefined` if it is blank. Any exponent may lack its letter (`1.5+3`). Moves to `end`.
   */
  field(start: number, end: number, what = "a number"): number | undefined {
    const bytes = this.bytes;
    let first = start, last = Math.min(end, bytes.length);
    while (first < last && bytes[first] <= SPACE) first++;
    while (last > first && bytes[last - 1] <= SPACE) last--;
    this.position = Math.min(first, bytes.length);
    if (first < last && !(this.scan(last, true) && this.position === last)) {
      const found = quote(decodeString(bytes.subarray(first, Math.min(last, first + 60))));
      throw this.malformed(`expected ${what}, but found ${found}.`);
    }
    this.position = Math.min(end, bytes.length);
    return first < last ? this.value : undefined;
  }

  /**
   * Reads the longest number that starts at `position` and stays before `end` into `value`, and
   * moves past it. Gives false, without moving, if none starts there. Without `bareExponents`, an
   * exponent that lacks its letter must have three digits, as Fortran writes it.
   */
  scan(end: number, bareExponents: boolean): boolean {
    const bytes = this.bytes, negative = bytes[this.position] === MINUS;
    const start = negative || bytes[this.position] === PLUS ? this.position + 1 : this.position;
    let p = start, mark = -1, leading = 0, trailing = 0, trailingDigits = 0, dropped = 0;
    for (; p < end; p++) {
      const digit = bytes[p] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (leading < 1e14) leading = 10 * leading + digit;
        else if (trailingDigits < 15) {
          trailing = 10 * trailing + digit;
          trailingDigits++;
        } else dropped++;
      } else if (mark < 0 && (bytes[p] === POINT || this.#isDecimalComma(p, end))) mark = p;
      else break;
    }
    if (p - start === (mark < 0 ? 0 : 1)) return mark < 0 && this.#scanWord(start, end, negative);
    const digitsEnd = p;
    let exponent = 0;
    if (p + 1 < end && bytes[p] > SPACE) {
      const letter = bytes[p] | LOWER_CASE_BIT, lettered = letter === LOWER_E || letter === LOWER_D;
      const sign = lettered ? p + 1 : p;
      const first = bytes[sign] === MINUS || bytes[sign] === PLUS ? sign + 1 : sign;
      let q = first, size = 0;
      for (; q < end && bytes[q] >= ZERO && bytes[q] <= NINE; q++) {
        size = Math.min(10 * size + bytes[q] - ZERO, 1e8);
      }
      if (q > first && (lettered || bareExponents || (mark >= 0 && q - first === 3))) {
        exponent = bytes[sign] === MINUS ? 0 - size : size;
        p = q;
      }
    }
    const decimals = mark < 0 ? 0 : digitsEnd - mark - 1;
    let value = decimalToDouble(leading, trailing, trailingDigits, exponent + dropped - decimals);
    if (Number.isNaN(value)) value = this.#convertSlowly(start, digitsEnd, exponent);
    if (mark >= 0) {
      if (bytes[mark] === POINT) this.#sawPoint = true;
      else this.#noteComma(start, mark, decimals === 3 && p === digitsEnd);
    }
    this.value = negative ? -value : value;
    this.position = p;
    return true;
  }

  /** Refuses a file whose commas may as well separate thousands or values. */
  checkDecimalMark(): void {
    if (this.#firstComma < 0 || (this.#commaIsCertain && !this.#sawPoint)) return;
    const start = this.#firstComma;
    const word = quote(decodeString(this.bytes.subarray(start, start + 60)).split(/[\s;]/)[0]);
    const cause = this.#sawPoint
      ? `${word} has a comma, but other numbers have a decimal point`
      : `the comma in ${word} may mark decimals or thousands`;
    throw this.source.ambiguous(
      `${cause}. Write all numbers with a decimal point and without separators.`,
      this.place(start),
    );
  }

  #endsWord(p: number): boolean {
    if (p >= this.bytes.length) return true;
    const byte = this.bytes[p];
    return byte === SPACE || byte === LINE_FEED || byte === TAB || byte === COMMA ||
      byte === SEMICOLON;
  }

  #isDecimalComma(p: number, end: number): boolean {
    const bytes = this.bytes;
    return bytes[p] === COMMA && this.decimalComma && p + 1 < end && bytes[p + 1] >= ZERO &&
      bytes[p + 1] <= NINE;
  }

  #noteComma(start: number, mark: number, endsInThreeDigits: boolean): void {
    if (this.#firstComma < 0) this.#firstComma = start;
    const startsLikeThousands = mark > start && mark - start <= 3 && this.bytes[start] !== ZERO;
    if (!(startsLikeThousands && endsInThreeDigits)) this.#commaIsCertain = true;
  }

  #convertSlowly(start: number, end: number, exponent: number): number {
    if (end - start > LONGEST_LINE) throw this.malformed(`a number has ${end - start} digits.`);
    return Number(`${decodeString(this.bytes.subarray(start, end)).replace(",", ".")}e${exponent}`);
  }

  #scanWord(start: number, end: number, negative: boolean): boolean {
    const letters = String.fromCharCode(...this.bytes.subarray(start, Math.min(end, start + 8)));
    const word = /^(nan|inf(inity)?)/i.exec(letters)?.[0];
    if (!word) return false;
    this.value = /^n/i.test(word) ? NaN : negative ? -Infinity : Infinity;
    this.position = start + word.length;
    return true;
  }
}
