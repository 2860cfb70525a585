/** Descriptions are Markdown by custom. Only their `code` is marked up; the rest stays text. */
export function Description({ text }: { text: string }) {
  return (
    <p class="description">
      {text
        .split(/`([^`]+)`/)
        .map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}
    </p>
  );
}
