import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';

const ROOT = join(__dirname, '../..');
const pages = ['README.md', ...fs.readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: fs.readFileSync(join(ROOT, page), 'utf8') }));

const blocks = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```js( no-run)?\n(.*?)^```$/gms)].map((match) => ({
    place: `${page}:${text.slice(0, match.index).split('\n').length}`,
    runs: !match[1],
    code: match[2],
  })),
);
const examples = blocks.filter(({ runs }) => runs);

/** "Cannot find name": a block that is not run may use the reader's own variables. */
const UNKNOWN_NAME = [2304, 2552, 18004];

test('every example compiles against the built package, as strict TypeScript', () => {
  // Inside the package, its own name resolves through its exports.
  const named = new Map(blocks.map((block, k) => [join(ROOT, `docs/block-${k}.mts`), block]));
  const folder = join(ROOT, 'docs/examples');
  const scripts = fs.readdirSync(folder).map((name) => join(folder, name));
  const options = {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    strict: true,
    // The examples are JavaScript, so their own functions have no types.
    noImplicitAny: false,
    allowJs: true,
    checkJs: true,
    skipLibCheck: true,
    noEmit: true,
    types: ['node'],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => named.get(join(path))?.code ?? ts.sys.readFile(path);
  const program = ts.createProgram([...named.keys(), ...scripts], options, host);
  const faults = ts.getPreEmitDiagnostics(program).flatMap(({ file, start, code, messageText }) => {
    const block = file && named.get(join(file.fileName));
    if (block && !block.runs && UNKNOWN_NAME.includes(code)) return [];
    const line = file?.getLineAndCharacterOfPosition(start).line + 1;
    const message = ts.flattenDiagnosticMessageText(messageText, ' ');
    return `${block?.place ?? file?.fileName}, line ${line}: ${message}`;
  });
  expect(faults).toEqual([]);
});

test.each(examples)('the example at $place runs', async ({ code }) => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
  try {
    const modules = join(folder, 'node_modules');
    fs.mkdirSync(modules);
    fs.symlinkSync(ROOT, join(modules, 'tfjs-nmf'), 'junction');
    fs.symlinkSync(
      join(ROOT, 'node_modules/@tensorflow'),
      join(modules, '@tensorflow'),
      'junction',
    );
    fs.writeFileSync(join(folder, 'example.mjs'), code);
    const run = promisify(execFile)(process.execPath, ['example.mjs'], { cwd: folder });
    expect((await run).stdout).not.toMatch(/\bundefined\b/);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});

const anchors = (text: string) =>
  [...text.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('the links in $page lead somewhere', ({ page, text }) => {
  const prose = text.replace(/^```.*?^```$/gms, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, file, anchor]) => {
      const path = join(ROOT, file ? join(dirname(page), file) : page);
      if (!fs.existsSync(path)) return true;
      return anchor && !anchors(fs.readFileSync(path, 'utf8')).includes(anchor);
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
