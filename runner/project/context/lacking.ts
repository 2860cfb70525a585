import { notSupported } from '../problems.js';

/** Names in dbt's context that ours lacks, wholly or in part. */
const LACKING = new Set(
  (
    'adapter api builtins context dbt dbt_version debug flags fromjson fromyaml graph ' +
    'invocation_args_dict invocation_id is_incremental load_relation load_result local_md5 model ' +
    'modules render run_query run_started_at selected_resources should_full_refresh statement ' +
    'tojson toyaml'
  ).split(' '),
);

export function explainLacking(path: string, hasSuggestion: boolean): string | undefined {
  const [root = '', member] = path.split('.');
  const isTypo = member !== undefined && hasSuggestion;
  return LACKING.has(root) && !isTypo ? notSupported(`dbt's '${path}'`) : undefined;
}
