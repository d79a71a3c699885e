// What each caller takes from the table of options.
import type { Check } from '../util/option-checks.js';
import { OPTIONS, type Options, type Row, type Scope } from './table.js';

type Table = typeof OPTIONS;
export type Name = keyof Options;
export type NamesWith<Field> = { [K in Name]: Table[K] extends Field ? K : never }[Name];
type NamesIn<S> = { [K in Name]: S extends Table[K]['in'][number] ? K : never }[Name];

export type OptionsIn<S extends Scope> = Pick<Options, NamesIn<S>>;
export type DefaultsIn<S extends Scope> = Required<
  Pick<Options, NamesIn<S> & NamesWith<{ default: unknown }>>
>;

const ROWS = Object.entries(OPTIONS) as [Name, Row][];

export const rowsWhere = (test: (row: Row) => unknown) => ROWS.filter(([, row]) => test(row));

/** `get` of each row that passes `test`, by name, unless it is undefined. */
function column<T>(test: (row: Row) => unknown, get: (row: Row, name: Name) => unknown): T {
  const found: Record<string, unknown> = {};
  ROWS.forEach((entry) => {
    const value = test(entry[1]) ? get(entry[1], entry[0]) : undefined;
    if (value !== undefined) found[entry[0]] = value;
  });
  return found as T;
}

const isIn = (scope: Scope) => (row: Row) => row.in.includes(scope);

export const checksWhere = (test: (row: Row) => unknown): Record<Name, Check> =>
  column(test, (row) => row.check);

export const OPTION_CHECKS = checksWhere(() => true);

export const checksIn = <S extends Scope>(scope: S): Record<NamesIn<S>, Check> =>
  checksWhere(isIn(scope));

export const defaultsIn = <S extends Scope>(scope: S): DefaultsIn<S> =>
  column(isIn(scope), (row) => row.default);

/** Those of `options` that `scope` takes. */
export const optionsIn = <S extends Scope, O extends object>(scope: S, options: O) =>
  column(isIn(scope), (_, name) => Reflect.get(options, name)) as Pick<O, NamesIn<S> & keyof O>;

/** An option's value, or its default, as text that is equal for values that mean the same. */
export function meaningOf(name: Name, options: object): string {
  const { meaning = (it) => it, default: fallback }: Row = OPTIONS[name];
  const value = meaning((Reflect.get(options, name) ?? fallback) as never);
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export const isDefault = (name: Name, options: object): boolean =>
  meaningOf(name, options) === meaningOf(name, {});
