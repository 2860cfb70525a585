import { packageVersion } from '../../common/package.js';
import { CALLBACK } from '../count.js';
import { MOST_QUERIES } from '../push/hub.js';
import { LIMIT, OPERATORS } from '../rows/row-query.js';
import { INTEGER, SCHEMAS, type Schema, TEXT, list, ref } from './schemas.js';

const NAME = { name: 'name', in: 'path', required: true, schema: TEXT };
const UNKNOWN = { 404: 'There is no such model.' };
const UNANSWERED = {
  503: 'The model is not built, or the warehouse is busy or away.',
  504: 'The query missed its deadline.',
};

const json = (schema: Schema) => ({ 'application/json': { schema } });
const text = (type: string) => ({ [type]: { schema: TEXT } });

function parameter(name: string, description: string, schema: Schema, required = false) {
  return { name, in: 'query', description, required, schema };
}

interface Operation {
  readonly parameters?: readonly object[];
  readonly errors?: Readonly<Record<number, string>>;
  readonly security?: readonly object[];
}

function get(
  operationId: string,
  summary: string,
  content: object,
  { errors, ...more }: Operation = {},
) {
  const refusals = Object.entries({
    ...errors,
    default: 'The token, the host or the method is wrong.',
  }).map(([status, description]) => [status, { description, content: json(ref('Error')) }]);
  const responses: object = {
    200: { description: summary, content },
    ...Object.fromEntries(refusals),
  };
  return { get: { operationId, summary, ...more, responses } };
}

const PATHS = {
  '/api/models': get(
    'listModels',
    'Every model, seed and source, each after its parents.',
    json(list(ref('ModelSummary'))),
  ),
  '/api/models/{name}': get(
    'describeModel',
    "A model's columns, SQL, plan, tests and refreshes.",
    json(ref('ModelDetail')),
    {
      parameters: [NAME],
      errors: UNKNOWN,
    },
  ),
  '/api/models/{name}/rows': get('readRows', "A page of a model's rows.", json(ref('RowsPage')), {
    parameters: [
      NAME,
      parameter('select', 'Columns, between commas. By default, all.', TEXT),
      parameter(
        'where',
        `COLUMN:OPERATOR:VALUE. The operators are ${OPERATORS.join(', ')}.`,
        list(TEXT),
      ),
      parameter('order', 'Columns, between commas. A minus sign descends.', TEXT),
      parameter('limit', 'The most rows to give.', {
        ...INTEGER,
        minimum: 0,
        maximum: LIMIT.most,
        default: LIMIT.usual,
      }),
      parameter('offset', "The last page's next_offset.", { ...INTEGER, minimum: 0, default: 0 }),
    ],
    errors: {
      400: 'A parameter, column or value is wrong.',
      ...UNKNOWN,
      409: 'The model is ephemeral.',
      ...UNANSWERED,
    },
  }),
  '/api/status': get(
    'readStatus',
    "Ingestion, and each dynamic table's state and lag.",
    json(ref('PipelineStatus')),
  ),
  '/api/events': get(
    'streamEvents',
    'Server-sent events: rows, rows_error, status and models.',
    text('text/event-stream'),
    {
      parameters: [
        parameter('rows', 'MODEL?PARAMETERS, with those of the rows route.', {
          ...list(TEXT),
          maxItems: MOST_QUERIES.perClient,
        }),
      ],
      errors: { 400: 'A query is malformed.', 503: 'Too many streams or queries are open.' },
    },
  ),
  '/count': get(
    'countChanges',
    'Edits and new pages in a period, and their net length change.',
    { ...json(ref('Count')), ...text('text/javascript') },
    {
      parameters: [
        parameter('start', 'Epoch seconds, inclusive.', { ...INTEGER, minimum: 0 }, true),
        parameter('end', 'Epoch seconds, inclusive.', { ...INTEGER, minimum: 0 }, true),
        parameter('callback', 'A function to call, for JSONP.', {
          ...TEXT,
          pattern: CALLBACK.source,
        }),
      ],
      errors: {
        400: 'A time is missing, malformed or reversed, or the callback is no plain name.',
        413: 'The period is over ten days.',
        ...UNANSWERED,
      },
    },
  ),
  '/metrics': get('readMetrics', 'Metrics for Prometheus.', text('text/plain')),
  '/healthz': get('checkHealth', 'The process answers.', json(ref('Probe')), { security: [] }),
  '/readyz': get(
    'checkReadiness',
    'The project is deployed, and the warehouse answers.',
    json(ref('Probe')),
    {
      security: [],
      errors: { 503: 'It is not ready.' },
    },
  ),
  '/openapi.json': get('describeApi', 'This document.', json({ type: 'object' })),
};

export function openApiDocument(): object {
  return {
    openapi: '3.1.0',
    info: {
      title: 'wikiflow',
      version: packageVersion(),
      description: "Read-only access to a project's models.",
    },
    paths: PATHS,
    security: [{}, { bearer: [] }, { basic: [] }],
    components: {
      schemas: SCHEMAS,
      securitySchemes: {
        bearer: {
          type: 'http',
          scheme: 'bearer',
          description: 'WIKIFLOW_API_TOKEN, if it is set.',
        },
        basic: {
          type: 'http',
          scheme: 'basic',
          description: 'Any user name, and that token as the password.',
        },
      },
    },
  };
}
