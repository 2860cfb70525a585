import { posix, relative, resolve } from 'node:path';
import { UsageError } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import type { Node, Project } from './graph.js';

/** Each method gives the names that a node answers to. A selector's value may have wildcards. */
const METHODS: Readonly<Record<string, (node: Node) => readonly string[]>> = {
  fqn: ({ kind, name, fqn }) =>
    kind === 'source' ? [] : [name, ...prefixes(fqn, '.'), ...prefixes(fqn.slice(1), '.')],
  tag: ({ tags }) => tags,
  path: ({ file }) => ['.', ...prefixes(file.split('/'), '/')],
  file: ({ file }) => [posix.basename(file), posix.parse(file).name],
  source: ({ kind, fqn }) =>
    kind === 'source' ? [...prefixes(fqn.slice(1), '.'), fqn.join('.')] : [],
  package: ({ fqn }) => fqn.slice(0, 1),
  resource_type: ({ kind }) => [kind],
  'config.materialized': (node) => [node.kind === 'model' ? node.materialization.kind : node.kind],
};
const LACKING =
  /^(access|config\..*|exposure|group|metric|result|saved_query|selector|semantic_model|source_status|state|test_name|test_type|unit_test|version)$/;

/** The nodes that one selector, such as `orders` or `tag:daily`, names. There is at least one. */
export function matchNodes(project: Pick<Project, 'nodes' | 'root'>, selector: string): Node[] {
  const [, written, value = ''] = /^(?:([\w.]{2,}):)?(.*)$/.exec(selector) ?? [];
  const method = written ?? impliedMethod(value);
  const namesOf = Object.hasOwn(METHODS, method) ? METHODS[method] : undefined;
  if (namesOf === undefined) {
    throw new UsageError(
      LACKING.test(method)
        ? `The selector method '${method}:' is not supported yet.`
        : `There is no selector method '${method}'.${didYouMean(method, Object.keys(METHODS))}`,
    );
  }

  const pattern = wildcard(method === 'path' ? projectPath(project.root, value) : value, method);
  const nodes = [...project.nodes.values()];
  const matched = nodes.filter((node) => namesOf(node).some((name) => pattern.test(name)));
  if (matched.length > 0) return matched;

  const source = nodes.find(({ kind, name }) => kind === 'source' && name === selector);
  const suggestion =
    source === undefined
      ? didYouMean(value, new Set(nodes.flatMap(namesOf)))
      : ` Did you mean 'source:${source.fqn.slice(1).join('.')}'?`;
  throw new UsageError(`Nothing matches the selector '${selector}'.${suggestion}`);
}

function impliedMethod(value: string): string {
  if (/[/\\]/.test(value)) return 'path';
  return /\.(sql|csv)$/i.test(value) ? 'file' : 'fqn';
}

function projectPath(root: string, path: string): string {
  return relative(root, resolve(root, path.replaceAll('\\', '/'))).replaceAll('\\', '/') || '.';
}

/** `a`, `a.b` and `a.b.c`. */
function prefixes(parts: readonly string[], separator: string): string[] {
  return parts.map((_, index) => parts.slice(0, index + 1).join(separator));
}

/** `*`, `?` and `[a-z]`. In a path, only `**` crosses folders. */
function wildcard(value: string, method: string): RegExp {
  const source = value.replace(/\*\*\/?|\[!?\w(?:[\w-]*\w)?\]|\W/g, (part) => {
    if (part.startsWith('**')) return '.*';
    if (part === '*') return method === 'path' ? '[^/]*' : '.*';
    if (part === '?') return '.';
    return part.length > 1 ? part.replace('!', '^') : `\\${part}`;
  });
  try {
    return new RegExp(`^${source}$`);
  } catch {
    throw new UsageError(`The selector '${value}' has a range that runs backwards.`);
  }
}
