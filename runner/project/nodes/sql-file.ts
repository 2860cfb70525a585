import { ProjectError } from '../../../common/errors.js';
import { relationSql } from '../../../warehouse/relation.js';
import type { Config } from '../config/config.js';
import { nodeScope } from '../context/node-scope.js';
import { readText } from '../files.js';
import { type Call, Dict, type Template, toPlain } from '../jinja/host.js';
import { render } from '../jinja/render.js';
import type { Place, Problems } from '../problems.js';
import { Field } from '../yaml/field.js';
import type { Package, Reference, Resolve } from './draft.js';

export interface SqlFile {
  /** With the file's own `config()` on top. */
  readonly config: Config;
  readonly references: readonly Reference[];
  readonly render: (resolve: Resolve) => string;
}

/** Renders a model or test once, to learn what it reads and how it is configured. */
export function readSqlFile(
  pkg: Package,
  file: string,
  inherited: Config,
  selfOf?: (config: Config) => string,
): SqlFile {
  const { problems, root, target } = pkg;
  const text = problems.attempt(() => readText(root, file));
  const template: Template = { file, text: text ?? '' };
  const references: Reference[] = [];
  let config = inherited;
  const configured = (key: string) => config.get(key)?.value;

  const learning = nodeScope(pkg, {
    execute: false,
    self: selfOf?.(config),
    resolve(reference) {
      references.push(reference);
      return relationSql({ schema: target.schema, name: reference.name });
    },
    configure: (call) => (config = config.with(settingsOf(call, template, problems))),
    configured,
  });
  problems.attempt(() => {
    try {
      render(template, learning);
    } catch (error) {
      // Disabling a model is a way to set aside one that uses what we lack.
      if (config.enabled || !(error instanceof ProjectError)) throw error;
    }
  });
  if (text?.trim() === '' && config.enabled) problems.error({ file }, 'the file is empty.');

  const compile = (resolve: Resolve) =>
    render(
      template,
      nodeScope(pkg, { execute: true, self: selfOf?.(config), resolve, configured }),
    );
  return { config, references, render: compile };
}

/** The settings of `config(key=value)` or `config({'key': value})`. */
function settingsOf({ args, keywords, at }: Call, template: Template, problems: Problems): Field[] {
  const placeOf = ([key]: readonly unknown[]): Place => {
    if (at.file !== template.file || at.line === undefined) return at;
    const lines = template.text.split('\n').slice(at.line - 1);
    const offset = lines.findIndex((line) => line.split(/\W+/).includes(String(key)));
    return { file: at.file, line: at.line + Math.max(0, offset) };
  };
  return [...args, new Dict(keywords)].flatMap((values) =>
    new Field(toPlain(values), { problems, placeOf }).entries(),
  );
}
