import { describe, expect, it } from 'vitest';
import { WikiflowError } from '../../../../common/errors.js';
import {
  bind,
  EMPTY_SCOPE,
  extend,
  fromPlain,
  JinjaObject,
  type Scope,
  type Value,
} from '../../../../runner/project/jinja/host.js';
import { findDefinitions, render, renderAsync } from '../../../../runner/project/jinja/render.js';

const model = (text: string) => ({ file: 'a.sql', text });

class Row extends JinjaObject {
  readonly typeName = 'row';
  override attribute = (name: string) => (name === 'id' ? 7n : undefined);
  override item = (key: Value) => (key === 0n ? 'first' : undefined);
  override items = () => ['first', 'second'];
  override text = () => 'a row';
}

describe('a host', () => {
  const [count] = findDefinitions(
    {
      file: 'm.sql',
      text: '{% macro count(sql) %}\n{{ return(query(sql) | length) }}{% endmacro %}',
    },
    'shop',
  );
  const scope = extend(EMPTY_SCOPE, {
    count,
    row: new Row(),
    async query(call) {
      const { sql } = bind(call, 'sql');
      if (sql === 'bad') throw new WikiflowError('no such table.');
      return fromPlain([1, 2]);
    },
  });

  it('offers objects', () => {
    const text = "{{ row }} {{ row.id + 1 }} {{ row[0] }} {{ row | join('+') }} {{ row[1:] }}";
    expect(render(model(text), scope)).toBe("a row 8 first first+second ['second']");
  });

  it('is waited for, in renders that overlap', async () => {
    const template = model("{% for n in query('x') %}{{ n * count(sql='x') }}{% endfor %}");
    const texts = await Promise.all([renderAsync(template, scope), renderAsync(template, scope)]);
    expect(texts).toEqual(['24', '24']);
  });

  it('has its failures placed', async () => {
    const template = model("{{ count('bad') }}");
    await expect(renderAsync(template, scope)).rejects.toThrow(
      'm.sql:2: no such table. (called from a.sql)',
    );
    expect(() => render(template, scope)).toThrow('m.sql:2: this call has to wait');
  });

  it("is asked for names as they are used, with the macro's package", () => {
    const asked: string[] = [];
    const lazy: Scope = {
      names: () => [],
      get(name, packageName) {
        asked.push(`${packageName}.${name}`);
        return name === 'query'
          ? extend(EMPTY_SCOPE, { query: () => [] }).get(name)
          : scope.get(name);
      },
    };
    expect(render(model("{{ count('x') or 1 or never }}"), lazy)).toBe('1');
    expect(asked).toEqual(['undefined.count', 'shop.return', 'shop.query']);
  });

  it('chooses how lenient undefined values are', () => {
    const run = (text: string, undefinedIs: Scope['undefinedIs']) =>
      render(model(text), { ...EMPTY_SCOPE, undefinedIs });
    expect(
      run('{% macro m(a) %}{{ 1 if a or {}.b else 2 }}{% endmacro %}{{ m() }}', 'strict'),
    ).toBe('2');
    expect(() => run('{% macro m(a) %}{{ a }}{% endmacro %}{{ m() }}', 'strict')).toThrow(
      "m() is not given 'a'.",
    );
    expect(() => run('{{ no.a }}', 'empty')).toThrow("'no' is not defined.");
    expect(run('[{{ no.a[0].b(1)[1:] }}]', 'chainable')).toBe('[]');
  });

  it("finds dbt's named blocks", () => {
    const text = `{% test t(model, n=1) %}{% endtest %}{% snapshot s %}{% endsnapshot %}
      {% docs d %}It's *so*.{% enddocs %}
      {% materialization m, adapter='duckdb', supported_languages=['sql'] %}{% endmaterialization %}`;
    const found = findDefinitions(model(text), 'shop').map(({ definition }) => [
      definition.keyword,
      definition.name,
      definition.parameters.length,
    ]);
    expect(found).toEqual([
      ['test', 't', 2],
      ['snapshot', 's', 0],
      ['docs', 'd', 0],
      ['materialization', 'm', 2],
    ]);
  });
});
