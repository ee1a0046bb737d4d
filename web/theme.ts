import type uPlot from 'uplot';
import { DETECTOR_LOOKS } from './detectors.js';

const root = document.documentElement;
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const colours = new Map<string, string>();

export const FONT = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';

/** One of the style sheet's colours, for drawing on a canvas. */
export function colour(name: string): string {
  const value = colours.get(name) ?? getComputedStyle(root).getPropertyValue(`--${name}`).trim();
  colours.set(name, value);
  return value;
}

export function axisStyle(): uPlot.Axis {
  return {
    font: `12px ${FONT}`,
    stroke: () => colour('muted'),
    grid: { stroke: () => colour('grid'), width: 1 },
    ticks: { show: false },
  };
}

function apply(theme: string): void {
  root.dataset.theme = theme;
  for (const [name, looks] of Object.entries(DETECTOR_LOOKS)) {
    root.style.setProperty(`--${name}`, looks.colours[theme === 'dark' ? 1 : 0]);
  }
  colours.clear();
}

/** A browser may forbid storage; the choice then lasts until the page is closed. */
function stored(theme?: string): string | null {
  try {
    if (theme) localStorage.setItem('limitline-theme', theme);
    return localStorage.getItem('limitline-theme');
  } catch {
    return null;
  }
}

export function toggleTheme(): void {
  const theme = root.dataset.theme === 'dark' ? 'light' : 'dark';
  stored(theme);
  apply(theme);
}

/** Follows the system until the user chooses. */
export function startTheme(onChange: () => void): void {
  const follow = (): void => {
    apply(stored() ?? (prefersDark.matches ? 'dark' : 'light'));
    onChange();
  };
  prefersDark.addEventListener('change', follow);
  follow();
}
