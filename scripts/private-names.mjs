// Marks the private members of the library's classes, so that the script-tag build can shorten them.
import { resolve } from 'node:path';
import ts from 'typescript';

/** What a marked name ends with. */
export const MARK = /\$private$/;

/** Gives a function from the path of a source to its text with those marks. */
export function markPrivateNames(entry) {
  const options = {
    module: ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  const program = ts.createProgram([entry], {
    ...options,
    target: ts.ScriptTarget.ES2022,
    types: [],
  });
  const checker = program.getTypeChecker();
  const isPrivate = (symbol) =>
    symbol?.declarations?.some((it) => ts.getCombinedModifierFlags(it) & ts.ModifierFlags.Private);

  /** What stands for an identifier. A shorthand names both a property and a variable. */
  function spell(node) {
    const { text, parent } = node;
    const marked = `${text}$private`;
    if (ts.isShorthandPropertyAssignment(parent)) {
      return isPrivate(checker.getShorthandAssignmentValueSymbol(parent)) && `${text}: ${marked}`;
    }
    if (ts.isBindingElement(parent) && parent.name === node && !parent.propertyName) {
      const source = checker.getTypeAtLocation(parent.parent);
      return isPrivate(source.getProperty(text)) && `${marked}: ${text}`;
    }
    return isPrivate(checker.getSymbolAtLocation(node)) && marked;
  }

  return (path) => {
    const file = program.getSourceFile(resolve(path));
    // A private member is named only in its own file.
    if (!file?.text.includes('private ')) return undefined;
    let [text, at] = ['', 0];
    (function visit(node) {
      const spelling = ts.isIdentifier(node) && spell(node);
      if (spelling) [text, at] = [text + file.text.slice(at, node.getStart()) + spelling, node.end];
      ts.forEachChild(node, visit);
    })(file);
    return text + file.text.slice(at);
  };
}
