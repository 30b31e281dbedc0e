/** When an event came: its place among all events, since many can share one reading of the clock. */
export interface Moment {
  order: number;
  clock: number;
}

/** A number, and when it was set. */
export interface Write {
  value: number;
  at: Moment;
}
