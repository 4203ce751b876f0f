// The costly models that methods_test.ts runs on each executor.
export const gaussian = ([a, b]) => -((a - 1) ** 2 + b * b) / 2;
export const growth = ([u]) => Math.exp(u);
export const bowl = ([a, b]) => (a - 1) ** 2 + (b - a) ** 2;
export const firstDiscipline = ([x], [y]) => x + y / 2;
export const secondDiscipline = ([x], [y]) => x - y / 2;
