import { useEffect, useState } from 'preact/hooks';

type Changes = Readonly<Record<string, string | undefined>>;
type Option = { key: string };

const read = () => new URLSearchParams(location.hash.slice(1));

/** What the viewer has chosen. It is all in the URL's fragment, so a link or Back restores it. */
export function useAddress() {
  const [, setHash] = useState(location.hash);
  useEffect(() => {
    const update = () => setHash(location.hash);
    addEventListener('hashchange', update);
    update();
    return () => removeEventListener('hashchange', update);
  }, []);
  return read();
}

/** A link to the present address with `changes`; `undefined` removes a key. */
export function addressWith(changes: Changes) {
  const address = read();
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined) address.delete(key);
    else address.set(key, value);
  }
  return `#${address}`;
}

export function go(changes: Changes) {
  location.hash = addressWith(changes);
}

/** The option that `key` names, or else the first. */
export function chosen<Options extends readonly [Option, ...Option[]]>(
  options: Options,
  key: string | null,
): Options[number] {
  return options.find((option) => option.key === key) ?? options[0];
}
