import { ShippedView, type ViewProps } from '../parts/shipped-view.js';
import { Activity } from './activity.js';
import { DailyCounters, Today } from './counters.js';
import { EditWars, MostEdited, Trending } from './pages.js';
import { BotsAndHumans, Wikis } from './wikis.js';

export function Live({ models }: ViewProps) {
  return (
    <ShippedView models={models} needs="daily_counters">
      {(present) => (
        <>
          <Today today={present.today} />
          <Activity present={present} />
          <div class="panels">
            <Trending />
            <MostEdited />
            <BotsAndHumans />
            <Wikis />
            <DailyCounters today={present.today} />
            <EditWars />
          </div>
        </>
      )}
    </ShippedView>
  );
}
