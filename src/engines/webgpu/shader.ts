import * as constants from '../../solvers/constants.js';

/** The threads in every workgroup. */
export const THREADS = 64;

/** A compute shader. Names that are `false` are left out, so a list can depend on a variant. */
export interface Shader {
  name: string;
  /** Buffers that are only read, and those that are written. */
  reads: (string | false | undefined)[];
  writes: (string | false | undefined)[];
  /** The buffers that hold indices. The rest hold f32. */
  indices?: string[];
  /** Whole and real numbers, seen in WGSL as fields of `p`. */
  sizes: string[];
  reals?: string[];
  /** Defines `fn run(group: u32, thread: u32)`. */
  code: string;
}

/** A dispatch runs the workgroups from the first of these numbers up to the second. */
export const GROUPS = ['firstGroup', 'groups'];

export const buffersOf = ({ reads, writes }: Shader) =>
  [...reads, ...writes].filter((name) => typeof name === 'string');

/** The text that `when` is true for, or nothing. */
export const only = (when: unknown, text: string) => (when ? text : '');

export function sourceOf(shader: Shader): string {
  const { writes, indices = [], sizes, reals = [], code } = shader;
  const buffers = buffersOf(shader);
  const bindings = buffers.map((name, i) => {
    const access = writes.includes(name) ? 'read_write' : 'read';
    const type = indices.includes(name) ? 'u32' : 'f32';
    return `@group(0) @binding(${i + 1}) var<storage, ${access}> ${name}: array<${type}>;`;
  });
  const fields = [
    ...[...GROUPS, ...sizes].map((name) => `${name}: u32`),
    ...reals.map((name) => `${name}: f32`),
  ];
  // Workgroups are numbered through two dimensions, since each dimension has a limit.
  return /* wgsl */ `
    ${Object.entries(constants)
      .map(([name, value]) => `const ${name} = ${value.toExponential()};`)
      .join('\n')}
    const THREADS = ${THREADS}u;
    struct Parameters { ${fields.join(', ')} }
    @group(0) @binding(0) var<uniform> p: Parameters;
    ${bindings.join('\n')}
    ${code}
    @compute @workgroup_size(THREADS)
    fn main(
      @builtin(workgroup_id) id: vec3u,
      @builtin(num_workgroups) grid: vec3u,
      @builtin(local_invocation_index) thread: u32,
    ) {
      ${buffers.map((name) => `_ = &${name};`).join(' ')}
      let group = p.firstGroup + id.y * grid.x + id.x;
      if (group < p.groups) { run(group, thread); }
    }`;
}
