import type { Random } from './random.js';
import type { Wiki } from './wikis.js';

export interface Page {
  readonly namespace: number;
  readonly title: string;
}

/** A few pages are changed all the time, while new ones keep turning up from a long tail. */
export function contentPage(wiki: Wiki, random: Random): Page {
  const rank = random.chance(0.45) ? random.skewedBelow(50_000) : random.below(wiki.pageCount);
  switch (wiki.content) {
    case 'items':
      return { namespace: 0, title: `Q${rank + 42}` };
    case 'files':
      return { namespace: 6, title: `File:${nameOf(wiki, rank)}.jpg` };
    case 'articles':
      return { namespace: 0, title: nameOf(wiki, rank) };
  }
}

export function categoryPage(wiki: Wiki, random: Random): Page {
  const name = nameOf(wiki, random.skewedBelow(wiki.pageCount / 10));
  return { namespace: 14, title: `${wiki.language.category}:${name}` };
}

export function userPage(wiki: Wiki, user: string): Page {
  return { namespace: 2, title: `${wiki.language.user}:${user}` };
}

export function pathOf({ title }: Page): string {
  return `/wiki/${encodeURI(title.replaceAll(' ', '_')).replaceAll("'", '%27')}`;
}

/** Each rank has a name of its own: two words, and a number once those run out. */
function nameOf({ language: { words } }: Wiki, rank: number): string {
  const count = words.length;
  const first = rank % count;
  const second = (first + 1 + Math.floor(rank / count)) % count;
  const number = Math.floor(rank / count ** 2);
  return `${words[first]} ${words[second]}${number === 0 ? '' : ` (${number})`}`;
}
