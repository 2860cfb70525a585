import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { EMPTY_SCOPE } from '../../../../runner/project/jinja/host.js';
import { render, renderValue } from '../../../../runner/project/jinja/render.js';

// What Jinja2 3.1 does with each template, in its sandbox, with `do`, loop controls, `set` and `zip`.
const JINJA2 = JSON.parse(readFileSync(new URL('jinja2-cases.json', import.meta.url), 'utf8'));

const run = (text: string) =>
  render({ file: 'a.sql', text }, { ...EMPTY_SCOPE, undefinedIs: 'empty' });

describe('as Jinja2 does', () => {
  it.each<[string, string]>(JINJA2.renders)('renders %s', (template, expected) => {
    expect(run(template)).toBe(expected);
  });

  it.each<string>(JINJA2.refuses)('refuses %s', (template) => {
    expect(() => run(`\n${template}`)).toThrow(/^a\.sql:2: /);
  });
});

describe("dbt's filters", () => {
  it.each([
    ["'True' | as_bool", true],
    ["'1.5' | as_number", 1.5],
    ["'many' | as_number", 'many'],
    ['1 | as_text', '1'],
    [`"[1, {'a': -2}]" | as_native`, [1, { a: -2 }]],
    ["'range(2)' | as_native", 'range(2)'],
  ])('gives %s its type', (expression, expected) => {
    expect(renderValue({ file: 'a.yml', text: `{{ ${expression} }}` }, EMPTY_SCOPE)).toEqual(
      expected,
    );
  });
});

describe('limits', () => {
  it.each(["''", '[]', '{}', '(1,)', 'range', 'namespace()', 'cycler(1)'])(
    'keeps JavaScript out of %s',
    (value) => {
      const names = "['constructor', '__proto__', 'toString', 'length', 'typeName', 'call']";
      const template = `{% for name in ${names} if ${value}[name] is defined %}{{ name }}{% endfor %}`;
      expect(run(`${template}{{ constructor }}`)).toBe('');
    },
  );

  it.each([
    ['{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}', 'recursion limit'],
    ['{% for x in [1] recursive %}{{ loop([1]) }}{% endfor %}', 'recursion limit'],
    ['{% set l = [] %}{% do l.append(l) %}{{ l }}', 'out of range'],
    ['{{ range(10 ** 12) }}', 'at most 100,000 items'],
    ['{{ [0] * 10 ** 9 }}', 'longer than'],
    ['{{ 9 ** 999999999 }}', 'too large'],
    ['{{ return(1) }}', 'outside a macro'],
  ])('stops %s', (template, message) => {
    expect(() => run(template)).toThrow(new RegExp(`^a.sql:1: .*${message}`));
  });

  it('stops brackets that nest without end', () => {
    expect(() => run(`{{ ${'('.repeat(9999)}1${')'.repeat(9999)} }}`)).toThrow('nested too deeply');
  });
});
