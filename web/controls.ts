import { DETECTOR_LOOKS } from './detectors.js';
import { byId, fill, setText, showList } from './dom.js';
import { displayUnit } from './level-unit.js';
import { canSend, detectorsOf, type State } from './state.js';

function button(action: string): HTMLButtonElement {
  return document.querySelector(`[data-action="${action}"]`) as HTMLButtonElement;
}

function showClasses(state: State): void {
  const choice = byId<HTMLSelectElement>('class');
  const { hello, result } = state;
  const ids = [
    ...new Set([...(hello?.classes ?? []).map(({ id }) => id), result?.class ?? []].flat()),
  ];
  // Only on a change, or the list would jump back while the user is choosing.
  const shown = `${result?.class} of ${ids.join()}`;
  if (choice.dataset.shown !== shown) {
    choice.dataset.shown = shown;
    const options = ids.map((id) => new Option(id, id, false, id === result?.class));
    for (const option of options)
      option.title = hello?.classes.find(({ id }) => id === option.value)?.title ?? '';
    choice.replaceChildren(...options);
  }
  choice.hidden = ids.length === 0;
  choice.disabled = !canSend(state, 'class');
}

function showButtons(state: State): void {
  const { result, reference } = state;
  button('reset').disabled = !canSend(state, 'reset');
  button('release').disabled = !canSend(state, 'release');
  button('release').hidden = !result?.limits.cease;
  button('download').disabled = state.link !== 'open' || !result;
  button('freeze').disabled = !result && !reference;
  button('freeze').ariaPressed = String(reference !== undefined);
  button('log').ariaPressed = String(state.log);
  button('unit').disabled = result?.unit !== 'dBm EIRP';
  setText(button('unit'), displayUnit(state).name);
  byId('reference-key').hidden = !reference;
}

export function showControls(state: State, changed: () => void): void {
  const { hello, result, hidden } = state;
  setText(byId('input'), hello?.input ?? '');
  setText(
    byId('standard'),
    result ? `${result.limits.standard} · pre-compliance, not certification` : '',
  );
  byId('simulated').hidden = !result?.simulated;
  showClasses(state);
  showButtons(state);
  showList('detectors', detectorsOf(state), (chip, detector) => {
    fill(chip, { name: DETECTOR_LOOKS[detector].title });
    chip.querySelector('i')?.style.setProperty('color', `var(--${detector})`);
    chip.ariaPressed = String(!hidden.has(detector));
    chip.onclick = () => {
      if (!hidden.delete(detector)) hidden.add(detector);
      changed();
    };
  });
}
