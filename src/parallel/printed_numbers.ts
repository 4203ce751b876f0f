import { EvaluationError } from "../core/mod.ts";

// Fortran writes D for E, and drops the letter before an exponent of three digits.
const DECIMAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[ed]([+-]?\d+)|(?<=\.\d+)([+-]\d{3}))?$/i;

function parseNumber(word: string): number | undefined {
  if (/^[+-]?nan$/i.test(word)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  const [, digits, exponent, bareExponent] = DECIMAL.exec(word) ?? [];
  return digits === undefined ? undefined : Number(`${digits}e${exponent ?? bareExponent ?? 0}`);
}

/** The numbers in a program's output, which `source` names. It may hold nothing else. */
export function printedNumbers(text: string, source: string): Float64Array {
  const refuse = (found: string) =>
    new EvaluationError("evaluation_failed", `${source} should hold numbers, but ${found}.`);
  // Only a list in brackets may break its line after a comma.
  const endsInComma = !text.includes("[") && /,\s*$/m.test(text);
  if (endsInComma || /(^|,)[^\S\n]*,/m.test(text)) throw refuse("has an empty field");
  const words = text.split(/[\s,[\]]+/).filter(Boolean);
  if (words.length === 0) throw refuse("is empty");
  return Float64Array.from(words, (word) => {
    const value = parseNumber(word);
    if (value === undefined) throw refuse(`has ${JSON.stringify(word.slice(0, 40))}`);
    return value;
  });
}
