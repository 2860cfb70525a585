import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { moment, NONE } from '../format.js';
import { ThemeContext } from '../shell/theme.js';
import { chartOptions, type Line } from './chart-options.js';

interface Props {
  label: string;
  unit: string;
  /** Epoch seconds, ascending. */
  times: number[];
  lines: readonly Line[];
  format: (value: number) => string;
  /** The shortest time that the axis covers, in seconds. */
  span?: number;
  /** Whether values are scores around zero, and not counts. */
  signed?: boolean;
}

/** Lines over time. The legend shows the values under the pointer, or else the latest. */
export function Chart({ label, unit, times, lines, format, span = 60, signed = false }: Props) {
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const [pointed, setPointed] = useState<number | null>(null);
  const theme = useContext(ThemeContext);

  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return undefined;
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const options = chartOptions(element, { lines, span, signed, onPoint: setPointed });
    const created = new uPlot({ ...options, ...size() }, [[], ...lines.map(() => [])], element);
    const observer = new ResizeObserver(() => created.setSize(size()));
    observer.observe(element);
    plot.current = created;
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [theme, span, signed, lines.length]);

  useLayoutEffect(() => plot.current?.setData([times, ...lines.map(({ values }) => values)]));

  const index = Math.min(pointed ?? Infinity, times.length - 1);
  const point = (at: number | undefined) => {
    const time = at === undefined ? undefined : times[at];
    const left = time === undefined ? -10 : (plot.current?.valToPos(time, 'x') ?? -10);
    plot.current?.setCursor({ left, top: left < 0 ? -10 : 10 });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const last = times.length - 1;
    const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    point(Math.max(0, Math.min(last, to)));
  };

  const time = times[index];
  return (
    <figure class="chart">
      <figcaption>
        <span class="muted">{unit}</span>
        {lines.map(({ name, tone, values }) => {
          const value = values[index];
          return (
            <span key={name} class={`key ${tone}`}>
              {name} <b>{typeof value === 'number' ? format(value) : NONE}</b>
            </span>
          );
        })}
        <time>{time !== undefined && moment(time)}</time>
      </figcaption>
      <div
        ref={host}
        class="plot"
        role="img"
        aria-label={`${label}. The arrow keys move through its values.`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onBlur={() => point(undefined)}
      />
    </figure>
  );
}
