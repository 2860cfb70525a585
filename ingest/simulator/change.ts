import { categoryPage, contentPage, type Page, pathOf, userPage } from './pages.js';
import { type Random, weighted } from './random.js';
import { type Wiki, WIKIS } from './wikis.js';

const SCHEMA = '/mediawiki/recentchange/1.0.0';
const STREAM = 'mediawiki.recentchange';
export const ACTIVE_TOPIC = `eqiad.${STREAM}`;
export const IDLE_TOPIC = `codfw.${STREAM}`;

const TYPES = weighted([
  ['edit', 96],
  ['categorize', 88],
  ['new', 8],
  ['log', 7],
  ['external', 1],
] as const);

/** `log_params` is an object, an empty array or a positional array, as on the real stream. */
const LOG_ENTRIES = [
  ['upload', 'upload', { img_timestamp: '20260101000000' }],
  ['newusers', 'create', { userid: 4_800_001 }],
  ['block', 'block', { duration: '31 hours', flags: 'nocreate' }],
  ['delete', 'delete', []],
  ['review', 'approve', [74_590_875, 70_504_980]],
] as const;

const REMARKS = [
  'typo',
  'thanks 🙂',
  'added a source for the opening date, and tidied the references that were already there',
  'reverted "good faith" edits: the figures do not match the cited census; see the talk page',
  'maintenance: replaced deprecated template parameters, dated the tags and fixed dead links',
  'expanded the history from the archive catalogue\\index, with a table of the former names, ' +
    'a map of the surroundings and a note on the two spellings that appear in older works',
];

/** Where an event stands in the stream. */
export interface Slot {
  readonly index: number;
  readonly time: number;
  readonly metaId: string;
}

/** What a change does, and the fields that only its type has. */
interface Action {
  readonly page: Page;
  readonly comment: string;
  readonly parsedcomment: string;
  readonly fields?: object;
}

export function change({ index, time, metaId }: Slot, random: Random): object {
  const wiki = random.pick(WIKIS);
  const type = random.pick(TYPES);
  const bot = random.chance(wiki.botShare);
  const user = userName(bot, random);
  const server = `https://${wiki.domain}`;
  const id = 2_200_000_000 + index;
  const { page, comment, parsedcomment, fields } =
    type === 'categorize'
      ? categorization(wiki, random)
      : type === 'log'
        ? logEntry(wiki, user, id, random)
        : edit(wiki, type, id, random);
  const uri = server + pathOf(page);
  return {
    $schema: SCHEMA,
    meta: {
      uri,
      request_id: random.uuid(),
      id: metaId,
      domain: wiki.domain,
      stream: STREAM,
      dt: new Date(time).toISOString(),
      topic: ACTIVE_TOPIC,
      partition: 0,
      offset: 6_000_000_000 + index,
    },
    id: type === 'log' && random.chance(0.3) ? undefined : id,
    type,
    namespace: page.namespace,
    title: page.title,
    title_url: uri,
    comment,
    timestamp: Math.floor((time - random.below(2500)) / 1000),
    user,
    bot,
    notify_url:
      type === 'log' ? undefined : `${server}/w/index.php?diff=${id}&oldid=${id - 1}&rcid=${id}`,
    ...fields,
    server_url: server,
    server_name: wiki.domain,
    server_script_path: '/w',
    wiki: wiki.name,
    parsedcomment,
  };
}

/** The test event that Wikimedia sends through every stream. */
export function canary({ time, metaId }: Slot): object {
  const dt = new Date(time).toISOString();
  const meta = { id: metaId, domain: 'canary', stream: STREAM, dt, topic: ACTIVE_TOPIC };
  return { $schema: SCHEMA, meta };
}

function userName(bot: boolean, random: Random): string {
  if (bot) return `ExampleBot${random.skewedBelow(200)}`;
  if (random.chance(0.08)) return `~2026-${10_000 + random.below(90_000)}-${10 + random.below(90)}`;
  return `Example editor ${random.skewedBelow(200_000)}`;
}

function edit(wiki: Wiki, type: 'edit' | 'new' | 'external', id: number, random: Random): Action {
  const page = contentPage(wiki, random);
  const [section, remark] = [random.pick(wiki.language.words), random.pick(REMARKS)];
  const summary = {
    page,
    comment: `/* ${section} */ ${remark}`,
    parsedcomment: `<span dir="auto"><span class="autocomment">${link(page)}: </span></span> ${remark}`,
  };
  if (type === 'external') return summary;
  const old = type === 'new' ? undefined : 200 + random.skewedBelow(200_000);
  const growth = random.skewedBelow(5000) * (old !== undefined && random.chance(0.25) ? -1 : 1);
  const fields = {
    minor: random.chance(0.25),
    patrolled: wiki.content === 'articles' ? undefined : random.chance(0.8),
    length: { old, new: Math.max(0, (old ?? 100) + growth) },
    revision: { old: old && id - 1 - random.skewedBelow(1e8), new: id },
  };
  return { ...summary, fields };
}

function categorization(wiki: Wiki, random: Random): Action {
  const member = contentPage(wiki, random);
  const deed = random.chance(0.8) ? 'added to category' : 'removed from category';
  return {
    page: categoryPage(wiki, random),
    comment: `[[:${member.title}]] ${deed}`,
    parsedcomment: `${link(member)} ${deed}`,
  };
}

function logEntry(wiki: Wiki, user: string, id: number, random: Random): Action {
  const [type, action, params] = random.pick(LOG_ENTRIES);
  const isAboutUser = type === 'newusers' || type === 'block';
  const page = isAboutUser ? userPage(wiki, user) : contentPage(wiki, random);
  const fields = {
    log_id: id - 2_000_000_000,
    log_type: type,
    log_action: action,
    log_params: params,
    log_action_comment: `${action} [[${page.title}]]`,
  };
  return { page, comment: '', parsedcomment: '', fields };
}

function link(page: Page): string {
  return `<a href="${pathOf(page)}" title="${page.title}">${page.title}</a>`;
}
