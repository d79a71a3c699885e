// WGSL for the losses other than KL, entry by entry. It mirrors ../cpu/assembly/beta.ts.

/**
 * `expm1` keeps, near 0, the digits that the subtraction would lose. `slopeAt` is z^(β−1), and
 * `divergence` is d(v | z) over that, each form keeping its digits near its own pole.
 */
export const BETA_FUNCTIONS = /* wgsl */ `
  fn expm1(x: vec4f) -> vec4f {
    var series = vec4f(1.0);
    for (var k = 8.0; k > 1.0; k -= 1.0) { series = 1.0 + series * x / k; }
    return select(exp(min(x, vec4f(87.0))) - 1.0, x * series, abs(x) < vec4f(0.5));
  }

  fn slopeAt(z: vec4f) -> vec4f {
    if (p.dispersion > 0.0) { return 1.0 / (1.0 + p.dispersion * z); }
    if (p.beta == 0.0) { return 1.0 / z; }
    if (p.beta == 1.0) { return vec4f(1.0); }
    if (p.beta == 2.0) { return z; }
    return pow(z, vec4f(p.beta - 1.0));
  }

  fn divergence(v: vec4f, z: vec4f) -> vec4f {
    let logarithm = log(max(v / z, vec4f(TINY)));
    let less = p.beta - 1.0;
    if (p.beta == 0.0) { return (v - z) - z * logarithm; }
    if (p.beta >= 0.5) { return (v * expm1(less * logarithm) / less - (v - z)) / p.beta; }
    let power = select(vec4f(-1.0), expm1(p.beta * logarithm), v > vec4f());
    return (z * power / p.beta - (v - z)) / less;
  }

  fn logRatio(a: vec4f, b: vec4f, gap: vec4f) -> vec4f {
    let t = gap / (a + b);
    return select(log(max(a / b, vec4f(TINY))), t * (2.0 + t * t * (2.0 / 3.0 + t * t * 0.4)), abs(t) < vec4f(0.1));
  }

  fn entryCosts(v: vec4f, z: vec4f, m: vec4f, slope: vec4f) -> vec4f {
    if (p.dispersion > 0.0) {
      let a = 1.0 + p.dispersion * v;
      let b = 1.0 + p.dispersion * z;
      return m * (v * logRatio(v * b, z * a, v - z) - logRatio(a, b, p.dispersion * (v - z)) / p.dispersion);
    }
    if (p.beta == 2.0) { return 0.5 * m * (v - z) * (v - z); }
    return slope * divergence(v, z);
  }`;

/** `size`^(β−2), by which a line of the other factor counts in the overlaps. */
export const OVERLAP_WEIGHT = /* wgsl */ `
  fn weightOf(size: f32) -> f32 {
    if (p.beta == 1.0) { return 1.0 / (size + p.dispersion * size * size); }
    if (p.beta == 2.0) { return 1.0; }
    return exp(min((p.beta - 2.0) * log(size), -log(TINY)));
  }`;
