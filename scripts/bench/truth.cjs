// Planted scenes, batches and tumours, and the scores of an answer against a known truth. The tests use
// these too. Nothing here is shared with the package.
const { generator } = require('./spectra.cjs');

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const total = (values) => values.reduce((a, b) => a + b, 0);
const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);

/** Marsaglia and Tsang's method. */
function gamma(random, shape) {
  if (shape < 1) return gamma(random, shape + 1) * random() ** (1 / shape);
  for (const d = shape - 1 / 3; ;) {
    const x = random.normal();
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(random()) < (x * x) / 2 + d * (1 - v + Math.log(v))) return d * v;
  }
}

function dirichlet(random, length, shape) {
  const draws = list(length, () => gamma(random, shape));
  return draws.map((draw) => draw / total(draws));
}

function poisson(random, mean) {
  if (mean > 50) return Math.max(Math.round(mean + Math.sqrt(mean) * random.normal()), 0);
  let count = 0;
  for (let left = mean + Math.log(random()); left > 0; left += Math.log(random())) count++;
  return count;
}

/**
 * Pixels as rows: unevenly lit mixtures of smooth spectra, with white noise at `decibels`. A share
 * `pure` hold one part only, and the rest are Dirichlet's with `shape`, but no part is above `most`.
 */
function plantScene({
  seed,
  rank,
  shape,
  pure = 0,
  most = 1,
  decibels = 30,
  pixels = 4000,
  bands = 100,
}) {
  const random = generator(seed);
  const parts = list(rank, () => {
    const peaks = list(4, () => [random(), random(), 0.05 + 0.2 * random()]);
    const brightness = 0.4 + random();
    const at = (x) =>
      total(
        peaks.map(([height, centre, width]) => height * Math.exp(-(((x - centre) / width) ** 2))),
      );
    return list(bands, (n) => brightness * (0.15 + at(n / bands)));
  });
  const mixture = () => {
    const shares = dirichlet(random, rank, shape);
    return Math.max(...shares) > most ? mixture() : shares;
  };
  const clean = list(pixels, (t) => {
    const shares = t < pure * pixels ? list(rank, (r) => +(r === t % rank)) : mixture();
    const light = 0.7 + 0.6 * random();
    return list(bands, (n) => light * total(parts.map((part, r) => shares[r] * part[n])));
  });
  const power = total(clean.map((row) => dot(row, row))) / (pixels * bands);
  const noise = Math.sqrt(power) * 10 ** (-decibels / 20);
  const X = clean.map((row) => row.map((value) => Math.max(value + noise * random.normal(), 0)));
  return { X, parts };
}

/**
 * Cells as rows of counts. `kinds` lists the kinds of cell in each batch, and each gets `each` cells.
 * A batch multiplies a gene by a log-normal factor of this `spread`.
 */
function plantBatches({ seed, kinds, each = 40, genes = 300, depth = 1500, spread = 0.7 }) {
  const random = generator(seed);
  const base = list(genes, () => gamma(random, 1));
  const parts = list(Math.max(...kinds.flat()) + 1, () => {
    const levels = base.map((level) => level * Math.exp(0.6 * random.normal()));
    return levels.map((level) => level / total(levels));
  });
  const factors = kinds.map(() => list(genes, () => Math.exp(spread * random.normal())));
  const cells = kinds.flatMap((own, b) => own.flatMap((kind) => list(each, () => ({ kind, b }))));
  const X = cells.map(({ kind, b }) => {
    const size = depth * (0.5 + random());
    return parts[kind].map((share, n) => poisson(random, size * share * factors[b][n]));
  });
  const [labels, batch] = [cells.map(({ kind }) => kind), cells.map(({ b }) => `run ${b + 1}`)];
  return { X, labels, batch, parts, factors };
}

/**
 * Tumours as rows of counts with this `dispersion`. Each has a signature with the chance `present`,
 * and its `mutations` vary tenfold. Without `parts`, `rank` peaked ones are drawn.
 */
function plantTumours({
  seed,
  count,
  parts,
  rank,
  features = 48,
  dispersion = 0,
  present = 1,
  mutations = 3000,
}) {
  const random = generator(seed);
  parts ??= list(rank, () => dirichlet(random, features, 0.3));
  const shares = list(count, (t) => {
    const amounts = parts.map((_, r) =>
      r === t % parts.length || random() < present ? gamma(random, 2) : 0,
    );
    return amounts.map((amount) => amount / total(amounts));
  });
  const X = shares.map((own) => {
    const size = mutations * 10 ** (random() - 0.5);
    return parts[0].map((_, n) => {
      const noise = dispersion ? dispersion * gamma(random, 1 / dispersion) : 1;
      return poisson(random, size * noise * total(parts.map((part, r) => own[r] * part[n])));
    });
  });
  return { X, parts, shares };
}

const cosine = (a, b) => Math.min(dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)), 1);

/** The most `parts` that can be matched one to one with `components` at a cosine of `least`. */
function countFound(components, parts, least = 0.9) {
  const owners = [];
  const place = (component, tried) =>
    parts.some((part, r) => {
      if (tried.has(r) || !(cosine(component, part) >= least)) return false;
      tried.add(r);
      if (owners[r] && !place(owners[r], tried)) return false;
      return (owners[r] = component);
    });
  return components.filter((component) => place(component, new Set())).length;
}

/** Precision + recall + 1 − the error of the amounts over their sum. Present is from 0.5. */
function attribution(amounts, truth) {
  const [claimed, present] = [amounts, truth].map((it) => it.map((amount) => +(amount >= 0.5)));
  const hits = dot(claimed, present);
  const error = total(amounts.map((amount, r) => Math.abs(amount - truth[r]))) / total(truth);
  return hits / (total(claimed) || 1) + hits / total(present) + 1 - error;
}

/** The share of the true `shares` that lie in their intervals: of those above 0, and of all. */
function coverage({ lower, upper }, shares) {
  const truth = shares.flat();
  const hits = truth.map(
    (share, k) => +(lower.values[k] <= share && share <= upper.values[k] + 1e-6),
  );
  return [hits.filter((_, k) => truth[k] > 0), hits].map((some) => total(some) / some.length);
}

const rowsOf = ({ shape: [rows, width], values }) =>
  list(rows, (t) => Array.from(values.subarray(t * width, (t + 1) * width)));

function entropy(keys) {
  const counts = new Map();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return -total([...counts.values()].map((n) => (n / keys.length) * Math.log(n / keys.length)));
}

/** The mutual information of the labels and each row's largest share, over their mean entropy. */
function nmi(shares, labels) {
  const leaders = shares.map((row) => row.indexOf(Math.max(...row)));
  const both = entropy(labels) + entropy(leaders);
  return (2 * (both - entropy(leaders.map((leader, t) => `${leader} ${labels[t]}`)))) / both;
}

/** How many of a sample's 20 nearest neighbours are of another batch, over what chance gives. */
function mixing(shares, batch) {
  // Ties are common, and must not go to the samples that come first.
  const random = generator(1);
  const points = shares.map((row, t) => ({ roots: row.map(Math.sqrt), t, lot: 1e-12 * random() }));
  let [found, chance] = [0, 0];
  for (const { roots, t } of points) {
    const others = points.filter((other) => other.t !== t);
    const likeness = Float64Array.from(others, (other) => dot(roots, other.roots) + other.lot);
    const least = likeness.toSorted().at(-20);
    const strangers = (some) =>
      some.filter((other) => batch[other.t] !== batch[t]).length / some.length;
    found += strangers(others.filter((_, k) => likeness[k] >= least));
    chance += strangers(others);
  }
  return found / chance;
}

/** The mean angle, in radians, over the best one-to-one matching. */
function meanAngle(components, parts) {
  const angle = (a, b) => Math.acos(cosine(a, b));
  const least = ([part, ...rest], left) =>
    part
      ? Math.min(
          ...left.map(
            (it) =>
              angle(part, it) +
              least(
                rest,
                left.filter((other) => other !== it),
              ),
          ),
        )
      : 0;
  return least(parts, components) / parts.length;
}

module.exports = {
  plantScene,
  plantBatches,
  plantTumours,
  rowsOf,
  nmi,
  mixing,
  meanAngle,
  countFound,
  attribution,
  coverage,
};
