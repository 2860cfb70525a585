import { type Command, Option } from 'commander';
import { action, wholeNumber } from './action.js';

const JSON_OUTPUT = 'print a JSON array';

export function declareFreshnessCommands(program: Command): void {
  program
    .command('refresh')
    .description('refresh dynamic tables and their upstreams')
    .argument('[model...]', 'the tables (default: all that are not suspended)')
    .option('--due', 'only those that need it to keep their target lag; for cron')
    .addOption(new Option('--watch', 'keep them on their lag until stopped').conflicts('due'))
    .option('--json', JSON_OUTPUT)
    .action(action(() => import('../commands/refresh.js')));

  program
    .command('status')
    .description('show the lag, rows and state of each dynamic table')
    .option('--json', JSON_OUTPUT)
    .action(action(() => import('../commands/status.js')));

  program
    .command('explain')
    .description('show how a dynamic table is maintained, stage by stage, and why')
    .argument('<model>')
    .option('--json', JSON_OUTPUT)
    .action(action(() => import('../commands/explain.js')));

  program
    .command('verify')
    .description('refresh, then compare each dynamic table with its SELECT')
    .argument('[model...]', 'the tables (default: all that are not suspended)')
    .option('--json', JSON_OUTPUT)
    .action(action(() => import('../commands/verify.js')));

  program
    .command('history')
    .description("show a dynamic table's latest refreshes")
    .argument('<model>')
    .option('--limit <n>', 'how many', wholeNumber(1), 20)
    .option('--json', JSON_OUTPUT)
    .action(action(() => import('../commands/history.js')));

  program
    .command('suspend')
    .description('stop the scheduled refreshes of a dynamic table')
    .argument('<model...>')
    .action(action(async () => ({ run: (await import('../commands/suspend.js')).suspend })));

  program
    .command('resume')
    .description('start them again')
    .argument('<model...>')
    .action(action(async () => ({ run: (await import('../commands/suspend.js')).resume })));
}
