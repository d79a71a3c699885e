// The kernels' records and sizes, read from their AssemblyScript, for the host and for the C passes.
import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../src/engines/cpu/assembly/', import.meta.url);
const read = (name) =>
  readFileSync(new URL(name, FOLDER), 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1));

const shared = read('records.ts');
const constants = matches(shared, /export const (\w+): usize = (.*);/g);
const actions = /enum Action \{([^}]*)\}/.exec(shared)[1].match(/\w+/g);
const sources = readdirSync(FOLDER).sort().map(read).join('\n');
const records = matches(sources, /@unmanaged\s+(?:export )?class (\w+) \{([^}]*)\}/g).map(
  ([name, body]) => [name, matches(body, /(\w+): (.*);/g).map(typed)],
);

function typed([field, type]) {
  if (!/^(f32|u32|usize|[A-Z]\w*( \| null)?)$/.test(type)) {
    throw new Error(`The field ${field} of a kernel's record is ${type}, and must have 32 bits.`);
  }
  return [field, type === 'f32' ? 'f32' : 'u32'];
}

export const asTypeScript = () =>
  [
    ...constants,
    [
      'ACTIONS',
      `${JSON.stringify(actions.map((it) => it[0].toLowerCase() + it.slice(1)))} as const`,
    ],
    ...records.map(([name, fields]) => [
      name.toUpperCase(),
      JSON.stringify(Object.fromEntries(fields)),
    ]),
  ]
    .map(([name, value]) => `export const ${name} = ${value};\n`)
    .join('');

export function asC() {
  const member = ([field, type]) => `${type === 'f32' ? 'float' : 'uint32_t'} ${field};`;
  return [
    `enum { ${constants.map((it) => it.join(' = ')).join(', ')} };`,
    ...records.map(
      ([name, fields]) => `typedef struct { ${fields.map(member).join(' ')} } ${name};`,
    ),
  ].join('\n');
}
