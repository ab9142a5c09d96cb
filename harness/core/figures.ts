/** A whole number with commas between its thousands. `toLocaleString` would take a twentieth of a short run to load its tables. */
export function grouped(amount: number): string {
  return String(Math.round(amount)).replace(/\B(?=(\d{3})+$)/g, ',');
}
