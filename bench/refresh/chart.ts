export interface Bar {
  readonly label: string;
  readonly ms: number;
}

const [WIDTH, MARGIN, TITLE_HEIGHT, ROW_HEIGHT, BAR_HEIGHT] = [720, 16, 48, 34, 22];
const [BARS_LEFT, LONGEST_BAR] = [200, 440];

/** Horizontal bars on a linear scale, as SVG. The first bar stands out. */
export function barChart(title: string, bars: readonly Bar[]): string {
  const height = TITLE_HEIGHT + bars.length * ROW_HEIGHT + MARGIN / 2;
  const longest = Math.max(...bars.map(({ ms }) => ms));
  const rows = bars.flatMap(({ label, ms }, index) => {
    const top = TITLE_HEIGHT + index * ROW_HEIGHT;
    const baseline = top + BAR_HEIGHT - 6;
    const length = Math.ceil((LONGEST_BAR * ms) / longest);
    const fill = index === 0 ? '#0969da' : '#8c959f';
    return [
      `<text x="${BARS_LEFT - 8}" y="${baseline}" text-anchor="end">${label}</text>`,
      `<rect x="${BARS_LEFT}" y="${top}" width="${length}" height="${BAR_HEIGHT}" fill="${fill}"/>`,
      `<text x="${BARS_LEFT + length + 8}" y="${baseline}">${(ms / 1000).toFixed(2)} s</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="14" fill="#1f2328">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="${MARGIN}" y="${MARGIN + 12}" font-weight="bold">${title}</text>`,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
