/** Draws items from two of the lists, mostly the first; early items of a list are commoner. */
export function drawMixture(lists: string[][], count: number, random: () => number): string[] {
  const [main, minor] = [0, 1].map(() => lists[Math.floor(random() * lists.length)]);
  return Array.from({ length: count }, () => {
    const list = random() < 0.8 ? main : minor;
    return list[Math.floor(random() ** 1.7 * list.length)];
  });
}
