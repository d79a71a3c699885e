import { readFileSync } from 'node:fs';
import ts from 'typescript';

/** What comes before code that is held as text. */
const MARKED = /\/\* (wgsl|js) \*\//;

const tokensOf = (code) =>
  String(
    code
      .replace(/\/\/.*\n/g, ' ')
      .replace(/(?<=\d\.)0\b/g, '')
      .match(/[\w.]+|[-+*/<>=!&|]=|([-+<>&|])\1|->|\S/g),
  );

/** A source whose marked templates have no comments or spare spaces, which minifiers leave in. */
export function withTightCode(path, text = readFileSync(path, 'utf8')) {
  if (!MARKED.test(text)) return text;
  const pieces = [];
  (function visit(node) {
    const isText = ts.isTemplateLiteral(node) || ts.isStringLiteral(node);
    const isMarked = MARKED.test(text.slice(node.pos, node.getStart()));
    // A short piece has no mark, and ends as a statement does.
    if (isText && (isMarked || /;.$/.test(node.getText()))) {
      pieces.push(
        ...(node.head ? [node.head, ...node.templateSpans.map((it) => it.literal)] : [node]),
      );
    }
    ts.forEachChild(node, visit);
  })(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  for (const piece of pieces.sort((a, b) => b.end - a.end)) {
    const tight = piece
      .getText()
      .replace(/\/\/.*\n/g, '\n')
      .replace(/\s+/g, ' ')
      .replace(/ ?([,;:()*/]) ?(?![*/`$])/g, '$1')
      .replace(/(?<=[\w)\]]) ([-+*<>=!]?=|[-+<>%]|&&|\|\|) (?=[\w(])/g, '$1')
      .replace(/(?<=[\w);]) ([{}])|(?<=[^$]\{) (?=\w)/g, '$1')
      .replace(/(?<=\d\.)0\b/g, '');
    if (tokensOf(tight) !== tokensOf(piece.getText())) throw new Error(`${path}: ${tight}`);
    text = text.slice(0, piece.getStart()) + tight + text.slice(piece.end);
  }
  return text;
}
