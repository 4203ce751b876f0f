// Plain data as JSON, exactly. What JSON cannot hold becomes an array that starts with a tag, so
// real arrays carry a tag too, and no user's value can be mistaken for one.
import { Buffer } from "node:buffer";
import { ExecutorError } from "../core/mod.ts";

/** Plain data in a form that survives `JSON.stringify`. */
export type Encoded = null | boolean | number | string | Encoded[] | { [key: string]: Encoded };

const TYPED_ARRAYS = [
  Float64Array,
  Float32Array,
  Int8Array,
  Int16Array,
  Int32Array,
  Uint8Array,
  Uint8ClampedArray,
  Uint16Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
];

function mapValues<From, To>(object: object, map: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
}

/** Encodes `data`, or refuses it with a message in which it is called `what`. */
export function encode(data: unknown, what: string): Encoded {
  const ancestors = new Set<object>();

  function refuse(found: string): never {
    throw new ExecutorError(
      "not_served",
      `There is ${found} in ${what}. Only plain data travels to and from workers: numbers, ` +
        "strings, booleans, arrays, typed arrays and objects of those.",
    );
  }
  function encodeObject(value: object): Encoded {
    if (Array.isArray(value)) return ["Array", Array.from(value, encodeValue)];
    const type = TYPED_ARRAYS.find((type) => value instanceof type);
    if (type) {
      const { buffer, byteOffset, byteLength } = value as ArrayBufferView;
      return [type.name, Buffer.from(buffer, byteOffset, byteLength).toString("base64")];
    }
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) return mapValues(value, encodeValue);
    return refuse(`an instance of ${value.constructor?.name}`);
  }
  function encodeValue(value: unknown): Encoded {
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (value === undefined) return ["undefined"];
    if (typeof value === "bigint") return ["bigint", `${value}`];
    if (Object.is(value, -0)) return ["number", "-0"];
    if (typeof value === "number") return Number.isFinite(value) ? value : ["number", `${value}`];
    if (typeof value !== "object") return refuse(`a ${typeof value}`);
    if (ancestors.has(value)) return refuse("an object that contains itself");
    ancestors.add(value);
    const encoded = encodeObject(value);
    ancestors.delete(value);
    return encoded;
  }
  return encodeValue(data);
}

/** The data that {@link encode} was given. */
export function decode(encoded: Encoded): unknown {
  if (encoded === null || typeof encoded !== "object") return encoded;
  if (!Array.isArray(encoded)) return mapValues(encoded, decode);
  const [tag, content] = encoded;
  if (tag === "undefined") return undefined;
  if (tag === "Array" && Array.isArray(content)) return content.map(decode);
  if (typeof content === "string") {
    if (tag === "number") return Number(content);
    if (tag === "bigint") return BigInt(content);
    const type = TYPED_ARRAYS.find(({ name }) => name === tag);
    // The copy is aligned, and shares no memory with other buffers.
    if (type) return new type(new Uint8Array(Buffer.from(content, "base64")).buffer);
  }
  throw new ExecutorError("not_served", "A job holds data of an unknown form.");
}
