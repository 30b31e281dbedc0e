/** One line of a compiler's log. Positions are in the text that it was given, and 0 where it names none. */
export interface LogEntry {
  line: number;
  column: number;
  message: string;
}

const FORMATS: readonly RegExp[] = [
  // Mesa: 0:12(7): error: `x' undeclared
  /^\d+:(?<line>\d+)\((?<column>\d+)\): (?:preprocessor )?(?<level>error|warning): ?(?<message>.*)/,
  // NVIDIA: 0(12) : error C1008: undefined variable "x"
  /^\d*\((?<line>\d+)\) ?: (?:fatal )?(?<level>error|warning)(?: [A-Z]\d+)?: ?(?<message>.*)/,
  // AMD: ERROR: 0:12: error(#143) Undeclared identifier: x
  // Intel on Windows: ERROR: 0:12: 'x' : undeclared identifier
  // Apple: ERROR: 0:12: Use of undeclared identifier 'x'
  /^(?<level>ERROR|WARNING): \d+:(?<line>\d+): ?(?:(?:error|warning)\(#\d+\) )?(?:'' ?: +)?(?<message>.*)/,
  // Any linker.
  /^(?<level>error|warning): ?(?:error\(#\d+\) )?(?<message>.*)/i,
];

/** Headings and totals, which say nothing that the errors don't. */
const FILLER =
  /^-+$|^(Fragment|Vertex) info$|shader(\(s\))? failed to compile with|\d+ compilation errors?\b|compilation terminated/i;

/** The errors in a log. A line in no known format is kept as it is; warnings are dropped. */
export function parseDriverLog(log: string): LogEntry[] {
  const entries: LogEntry[] = [];
  for (const raw of log.replaceAll('\0', '').split(/[\r\n]+/)) {
    const text = raw.trim();
    if (!text || FILLER.test(text)) continue;
    const found = FORMATS.map((format) => format.exec(text)?.groups).find(Boolean);
    if (found?.level?.toLowerCase() === 'warning') continue;
    const message = found?.message?.trim() || text;
    entries.push({ line: Number(found?.line ?? 0), column: Number(found?.column ?? 0), message });
  }
  return entries;
}
