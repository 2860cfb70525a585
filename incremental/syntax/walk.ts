import type { Expression } from './tree.js';

/** These fields hold a type or a whole query, whose expressions are not this one's children. */
const OPAQUE_FIELDS = new Set(['cast_type', 'subquery']);

/** Finds children by shape rather than by class, so a class that we do not know is walked too. */
export function mapChildren(
  expression: Expression,
  map: (child: Expression) => Expression,
): Expression {
  const visit = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(visit);
    if (value !== expression && 'class' in value) return map(value as Expression);
    return Object.fromEntries(
      Object.entries(value).map(([field, inner]) => [
        field,
        OPAQUE_FIELDS.has(field) ? inner : visit(inner),
      ]),
    );
  };
  return visit(expression) as Expression;
}

export function childrenOf(expression: Expression): Expression[] {
  const children: Expression[] = [];
  mapChildren(expression, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

export async function mapChildrenAsync(
  expression: Expression,
  map: (child: Expression) => Promise<Expression>,
): Promise<Expression> {
  const mapped: Expression[] = [];
  for (const child of childrenOf(expression)) mapped.push(await map(child));
  return mapChildren(expression, (child) => mapped.shift() ?? child);
}

/** The outermost parts that pass `test`, the expression itself included. */
export function findAll<Part extends Expression>(
  expression: Expression,
  test: (part: Expression) => part is Part,
): Part[];
export function findAll(expression: Expression, test: (part: Expression) => boolean): Expression[];
export function findAll(expression: Expression, test: (part: Expression) => boolean): Expression[] {
  return test(expression)
    ? [expression]
    : childrenOf(expression).flatMap((child) => findAll(child, test));
}

export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  return findAll(expression, test).length > 0;
}

/** Replaces the outermost parts for which `replacement` gives something. Their aliases stay. */
export function substitute(
  expression: Expression,
  replacement: (part: Expression) => Expression | undefined,
): Expression {
  const replaced = replacement(expression);
  if (replaced !== undefined) return { ...replaced, alias: expression.alias };
  return mapChildren(expression, (child) => substitute(child, replacement));
}

/** The terms of a chain of `and`s, or of `or`s. */
export function termsOf(expression: Expression | null, conjunction: 'AND' | 'OR'): Expression[] {
  if (expression === null) return [];
  return expression.class === 'CONJUNCTION' && expression.type === `CONJUNCTION_${conjunction}`
    ? expression.children.flatMap((child) => termsOf(child, conjunction))
    : [expression];
}

/** Equal for expressions that differ at most in their alias. */
export function identityOf(expression: Expression): string {
  return JSON.stringify({ ...expression, alias: '' });
}
