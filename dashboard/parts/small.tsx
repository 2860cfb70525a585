import type { ComponentChildren } from 'preact';
import { addressWith } from '../shell/address.js';

interface Children {
  children: ComponentChildren;
}

/** Stands in place of content that is not there, and says why. */
export function Empty({ children }: Children) {
  return <p class="empty">{children}</p>;
}

export function Notice({ tone, children }: Children & { tone: 'info' | 'warn' | 'bad' }) {
  return <p class={`notice ${tone}`}>{children}</p>;
}

export function Figure({ label, value, note }: { label: string; value: string; note?: string }) {
  return (
    <div class="figure">
      <dt>{label}</dt>
      <dd class="value">{value}</dd>
      <dd class="muted">{note}</dd>
    </div>
  );
}

/** Blue and amber parts, side by side, of a bar whose full length is `of`. */
export function Bar({ blue, amber = 0, of }: { blue: number; amber?: number; of: number }) {
  const width = (part: number) => ({ width: `${of > 0 ? (100 * part) / of : 0}%` });
  return (
    <span class="meter" aria-hidden="true">
      <span class="blue" style={width(blue)} />
      <span class="amber" style={width(amber)} />
    </span>
  );
}

interface ChoiceProps {
  label: string;
  /** The key of the address that holds the choice. */
  name: string;
  options: readonly { key: string; label: string }[];
  current: string;
  look?: 'segments' | 'tabs';
}

export function Choice({ label, name, options, current, look = 'segments' }: ChoiceProps) {
  return (
    <nav class={look} aria-label={label}>
      {options.map(({ key, label: text }) => (
        <a key={key} href={addressWith({ [name]: key })} aria-current={key === current}>
          {text}
        </a>
      ))}
    </nav>
  );
}
