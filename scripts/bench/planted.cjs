// Samples with known components, for the benchmark of pruning and for its tests.

/**
 * `count` samples of `total` draws, each from 3–5 of `components` (rows), among which is `always`.
 * Their shares are uniform over all that are at least `leastShare`.
 */
function plantMixtures(components, { count, total, leastShare = 0, always = [] }, random) {
  const sum = (values) => values.reduce((a, b) => a + b);
  const profiles = components.map((row) => row.map((value) => value / sum(row)));
  const truth = [];
  const X = Array.from({ length: count }, (_, t) => {
    const chosen = new Set(always);
    while (chosen.size < 3 + (t % 3)) chosen.add(Math.floor(random() * components.length));
    const members = [...chosen];
    truth.push(members);
    const draws = members.map(() => -Math.log(random()));
    const shares = draws.map(
      (x) => leastShare + ((1 - leastShare * draws.length) * x) / sum(draws),
    );
    const chances = profiles[0].map((_, n) =>
      sum(members.map((r, k) => shares[k] * profiles[r][n])),
    );
    const counts = chances.map(() => 0);
    for (let k = 0; k < total; k++) {
      let n = 0;
      for (let left = random(); n < counts.length - 1 && (left -= chances[n]) > 0;) n++;
      counts[n]++;
    }
    return counts;
  });
  return { X, truth };
}

/** Over all pairs of a sample and a component; a code above 0 says that it is present. */
function precisionAndRecall(codes, truth) {
  const hits = truth.flatMap((members, t) => members.filter((r) => codes[t][r] > 0)).length;
  return {
    precision: hits / codes.flat().filter((value) => value > 0).length,
    recall: hits / truth.flat().length,
  };
}

module.exports = { plantMixtures, precisionAndRecall };
