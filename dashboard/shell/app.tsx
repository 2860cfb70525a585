import { useEffect } from 'preact/hooks';
import { Battle } from '../battle/battle.js';
import { FeedContext, useNewFeed } from '../data/use-feed.js';
import { Live } from '../live/live.js';
import { Choice } from '../parts/small.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { chosen, useAddress } from './address.js';
import { Notices, StateBadge } from './state.js';
import { ThemeContext, ThemeSwitch, useTheme } from './theme.js';

const VIEWS = [
  { key: 'live', label: 'Live', View: Live },
  { key: 'battle', label: 'Battle', View: Battle },
  { key: 'pipeline', label: 'Pipeline', View: Pipeline },
] as const;

export function App() {
  const feed = useNewFeed();
  const theme = useTheme();
  const { key, label, View } = chosen(VIEWS, useAddress().get('view'));
  useEffect(() => void (document.title = `${label} · wikiflow`), [label]);
  return (
    <FeedContext.Provider value={{ feed }}>
      <ThemeContext.Provider value={theme.theme}>
        <header class="top">
          <div>
            <span class="brand">
              <img src="icon.svg" alt="" width="22" height="22" />
              <span>wikiflow</span>
            </span>
            <Choice label="Views" name="view" options={VIEWS} current={key} look="tabs" />
            <StateBadge />
            <ThemeSwitch {...theme} />
          </div>
        </header>
        <main class={feed.disconnected ? 'disconnected' : undefined}>
          <Notices />
          {feed.models && <View models={feed.models} />}
        </main>
        <footer>
          <span>Times are in UTC.</span>
          <a href="openapi.json">API</a>
          <a href="metrics">Metrics</a>
        </footer>
      </ThemeContext.Provider>
    </FeedContext.Provider>
  );
}
