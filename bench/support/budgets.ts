export type Budget = [what: string, figure: string, budget: string, met: boolean];

/** Prints the table, and sets the exit status to 1 if a budget was missed. */
export function reportBudgets(budgets: readonly Budget[]): void {
  const rows = budgets.map(([what, figure, budget, met]) => [what, { figure, budget, met }]);
  console.table(Object.fromEntries(rows));
  if (budgets.some(([, , , met]) => !met)) process.exitCode = 1;
}

export function atLeast(what: string, value: number, floor: number): Budget {
  return [what, value.toPrecision(3), `at least ${floor}`, value >= floor];
}

export function under(what: string, value: number, ceiling: number): Budget {
  return [what, value.toPrecision(3), `under ${ceiling}`, value < ceiling];
}
