// Which workers are alive, and what they serve. An entry expires unless its worker renews it.
import type { Link } from "./link.ts";

/** What a worker says of itself. */
export interface RosterEntry {
  readonly functions: readonly string[];
  readonly concurrency: number;
}

export async function enlist(
  link: Link,
  id: string,
  entry: RosterEntry,
  milliseconds: number,
): Promise<void> {
  await Promise.all([
    link.redis.set(link.key("worker", id), JSON.stringify(entry), "PX", milliseconds),
    link.redis.sadd(link.key("workers"), id),
  ]);
}

export async function strikeOff(link: Link, id: string): Promise<void> {
  await Promise.all([
    link.redis.del(link.key("worker", id)),
    link.redis.srem(link.key("workers"), id),
  ]);
}

export async function readRoster(link: Link): Promise<RosterEntry[]> {
  const ids = await link.redis.smembers(link.key("workers"));
  if (ids.length === 0) return [];
  const entries = await link.redis.mget(ids.map((id) => link.key("worker", id)));
  const expired = ids.filter((_, k) => entries[k] === null);
  if (expired.length > 0) await link.redis.srem(link.key("workers"), expired);
  return entries.flatMap((entry) => entry === null ? [] : [JSON.parse(entry)]);
}
