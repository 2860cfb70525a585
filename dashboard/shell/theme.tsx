import { createContext } from 'preact';
import { useEffect, useState } from 'preact/hooks';

type Theme = 'light' | 'dark';

const STORED = 'wikiflow-theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (systemIsDark.matches ? 'dark' : 'light');

/** Charts paint on a canvas, so they must be told to paint again. */
export const ThemeContext = createContext<Theme>('light');

/** Follows the system until the viewer switches, and again once they switch back. */
export function useTheme() {
  const [system, setSystem] = useState(systemTheme);
  const [choice, setChoice] = useState(() => storage((store) => store.getItem(STORED)));
  useEffect(() => {
    const update = () => setSystem(systemTheme());
    systemIsDark.addEventListener('change', update);
    return () => systemIsDark.removeEventListener('change', update);
  }, []);

  const theme = choice === 'light' || choice === 'dark' ? choice : system;
  // Not in an effect: the children's effects run first, and read the colours.
  document.documentElement.dataset.theme = theme;

  const toggle = () => {
    const next = theme === 'dark' ? 'light' : 'dark';
    setChoice(next === system ? null : next);
    storage((store) => (next === system ? store.removeItem(STORED) : store.setItem(STORED, next)));
  };
  return { theme, toggle };
}

export function ThemeSwitch({ theme, toggle }: ReturnType<typeof useTheme>) {
  const label = `Switch to the ${theme === 'dark' ? 'light' : 'dark'} theme`;
  return (
    <button class="icon-button" onClick={toggle} aria-label={label} title={label}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <circle cx="8" cy="8" r="6" />
        <path d="M8 2a6 6 0 0 1 0 12z" fill="currentColor" />
      </svg>
    </button>
  );
}

/** A browser that blocks site data throws at the mere mention of it. */
function storage<T>(use: (store: Storage) => T) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
