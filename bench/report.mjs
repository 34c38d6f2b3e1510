export const RUNS = Number(process.env.RUNS ?? 5);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function printTable(title, rows) {
  const names = Object.keys(rows[0]);
  const widths = names.map((name) => Math.max(name.length, ...rows.map((row) => String(row[name]).length)));
  const line = (cells) => `| ${cells.map((cell, i) => String(cell).padEnd(widths[i])).join(' | ')} |`;
  console.log(
    [
      '',
      title,
      '',
      line(names),
      line(widths.map((width) => '-'.repeat(width))),
      ...rows.map((row) => line(Object.values(row))),
    ].join('\n'),
  );
}
