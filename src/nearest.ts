/** Longer texts are compared by their ends, so that a flood of nonsense costs little. */
const MAX_COMPARED = 96;

/** The fewest letters to add, drop, change or swap that turn one text into the other. */
export function editDistance(a: string, b: string): number {
  let [older, old]: [number[], number[]] = [[], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const changed = (old[j - 1] ?? 0) + Number(a[i - 1] !== b[j - 1]);
      row[j] = Math.min(
        changed,
        (old[j] ?? 0) + 1,
        (row[j - 1] ?? 0) + 1,
        isSwap ? (older[j - 2] ?? 0) + 1 : i + j,
      );
    }
    [older, old] = [old, row];
  }
  return old[b.length] ?? 0;
}

/** The choice that is spelt most like `text`. */
export function nearest(text: string, choices: Iterable<string>): string | undefined {
  const plain = (word: string): string => word.slice(-MAX_COMPARED).toLowerCase();
  let best: { choice: string; distance: number } | undefined;
  for (const choice of choices) {
    const distance = editDistance(plain(text), plain(choice));
    if (!best || distance < best.distance) best = { choice, distance };
  }
  return best?.choice;
}

/** A sentence that names the nearest choice, with a space before it. Empty where there is no choice. */
export function suggest(text: string, choices: Iterable<string>): string {
  const choice = nearest(text, choices);
  return choice === undefined ? '' : ` Did you mean ${JSON.stringify(choice)}?`;
}
