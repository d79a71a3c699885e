// Describes what a release offers as lists of facts, one a string. The lists in each release's
// folder were made by these functions, and never change: a later release may only add facts.
const { dirname, join } = require('node:path');

const ENTRIES = {
  'tfjs-nmf': 'index',
  'tfjs-nmf/core': 'core',
  'tfjs-nmf/features': 'features/index',
  'tfjs-nmf/node': 'node/index',
  'tfjs-nmf/io': 'io/index',
  'tfjs-nmf/worker': 'worker/index',
};

/** Each entry's exports, with the public members and the string choices of each. */
function listExports(root) {
  const ts = require('typescript');
  const fileOf = (entry) => join(root, 'src', `${ENTRIES[entry]}.ts`);
  const program = ts.createProgram(Object.keys(ENTRIES).map(fileOf), {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
  });
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }) =>
    declarations.some(
      (it) =>
        !it.getSourceFile().fileName.includes('node_modules') &&
        !(ts.getCombinedModifierFlags(it) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
        !ts.getJSDocTags(it).some(({ tagName }) => tagName.text === 'internal'),
    );
  const describe = (path, type, depth) =>
    (type.isUnion() ? type.types : [type]).flatMap((part) => {
      if (part.isStringLiteral()) return [`${path} = ${part.value}`];
      if (depth === 0) return [];
      return checker
        .getPropertiesOfType(part)
        .filter(isOurs)
        .flatMap((member) => {
          const name = `${path}.${member.name}`;
          // An option that was optional must stay so; a field that was always there must too.
          const optional = member.flags & ts.SymbolFlags.Optional ? '?' : '';
          return [name + optional, ...describe(name, checker.getTypeOfSymbol(member), depth - 1)];
        });
    });
  const describeExport = (alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const facts = [`${symbol.flags & ts.SymbolFlags.Value ? 'value' : 'type'} ${alias.name}`];
    if (symbol.flags & ts.SymbolFlags.Class) {
      facts.push(...describe(`static ${alias.name}`, checker.getTypeOfSymbol(symbol), 1));
    }
    if (symbol.flags & ts.SymbolFlags.Type) {
      facts.push(...describe(alias.name, checker.getDeclaredTypeOfSymbol(symbol), 2));
    }
    return facts;
  };
  return Object.fromEntries(
    Object.keys(ENTRIES).map((entry) => {
      const module = checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry)));
      return [entry, [...new Set(checker.getExportsOfModule(module).flatMap(describeExport))]];
    }),
  );
}

/** The command's parser, taken from it as it is about to read its arguments. It runs nothing. */
function parserOf(cli) {
  const { Command } = require(require.resolve('commander', { paths: [dirname(cli)] }));
  const { parseAsync } = Command.prototype;
  const parsers = [];
  Command.prototype.parseAsync = async function () {
    parsers.push(this);
  };
  try {
    require(cli);
  } finally {
    Command.prototype.parseAsync = parseAsync;
  }
  const [program] = parsers;
  for (const command of program.commands) {
    command.configureOutput({ writeErr() {} }).action(() => {});
  }
  return (name, args) => {
    program.parse([name, ...args], { from: 'user' });
    return program.commands.find((it) => it.name() === name);
  };
}

/** The path to every field of a JSON value. */
function listFields(value, path = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((it) => listFields(it, `${path}[]`)))];
  if (value === null || typeof value !== 'object') return [path];
  return Object.entries(value).flatMap(([key, it]) => listFields(it, `${path}.${key}`));
}

/** The frozen facts that no longer hold. */
const lost = (frozen, current) => frozen.filter((fact) => !current.includes(fact));

module.exports = { listExports, listFields, lost, parserOf };
