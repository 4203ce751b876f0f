/**
 * The best of the subsets of `items`, each in the items' order. From the empty one it moves to the
 * best subset that differs by one or two items, while that helps.
 */
export function bestSubset<Item, Rated>(
  items: readonly Item[],
  rate: (subset: readonly Item[]) => Rated,
  isBetter: (first: Rated, second: Rated) => boolean,
): Rated {
  let members = items.map(() => false), best = rate([]);
  const seen = new Set([members.join()]);
  for (;;) {
    const centre = members;
    for (let a = 0; a < items.length; a++) {
      for (let b = 0; b <= a; b++) {
        const trial = centre.map((member, k) => k === a || k === b ? !member : member);
        if (seen.has(trial.join())) continue;
        seen.add(trial.join());
        const rated = rate(items.filter((_, k) => trial[k]));
        if (isBetter(rated, best)) [members, best] = [trial, rated];
      }
    }
    if (members === centre) return best;
  }
}
