import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/layout.css';
import './styles/banner.css';
import './styles/plots.css';
import type { ServerMessage } from '../src/protocol/messages.js';
import { bindActions, toast } from './actions.js';
import { showBanner } from './banner.js';
import { Connection, type Link } from './connection.js';
import { showControls } from './controls.js';
import { showHealth } from './health-bar.js';
import { History } from './history.js';
import { limitLinesOf } from './limit-lines.js';
import { showMarkers } from './markers.js';
import { watchPointer } from './pointer.js';
import { Spectrum } from './spectrum.js';
import { axisOf, initialState } from './state.js';
import { showTables } from './tables.js';
import { startTheme } from './theme.js';
import { Waterfall } from './waterfall.js';

/** A turn of the wheel makes many views; the server hears of the last. */
const VIEW_EVERY_MS = 150;

const state = initialState();
let frameIsDue = false;
let sentView = '';

function changed(): void {
  if (frameIsDue) return;
  frameIsDue = true;
  requestAnimationFrame(() => {
    frameIsDue = false;
    showControls(state, changed);
    showTables(state, changed);
    showMarkers(state);
    showHealth(state);
    for (const plot of [spectrum, waterfall, history]) plot.show();
  });
}

/** The verdict waits for no animation frame: a tab in the background gets none. */
function changedAtOnce(): void {
  showBanner(state);
  changed();
}

function receive(message: ServerMessage): void {
  switch (message.type) {
    case 'hello':
      // Another monitor may answer now, so nothing of the last is kept but the user's own choices.
      Object.assign(state, {
        link: 'open',
        hello: message,
        result: undefined,
        verdicts: undefined,
      });
      state.held = state.live = state.limits = [];
      state.health = { state: 'starting' };
      sentView = '';
      break;
    case 'result':
      state.result = message.result;
      state.verdicts = message.verdicts;
      state.wording = message.wording;
      if (state.reference?.result.unit !== message.result.unit) state.reference = undefined;
      break;
    case 'trace':
      state[message.kind] = message.curves;
      if (message.kind === 'live') waterfall.add(message.curves);
      else state.limits = state.result ? limitLinesOf(state.result, state.held) : [];
      history.note();
      return changed();
    case 'health':
      state.health = message.health;
      break;
    case 'notice':
      toast(message.message);
  }
  changedAtOnce();
}

function lose(link: Link): void {
  if (state.link !== 'refused') state.link = link;
  changedAtOnce();
}

function sendView(): void {
  const { fromHz, toHz } = axisOf(state);
  const view = state.zoom ? `${fromHz} ${toHz}` : '';
  if (view === sentView) return;
  sentView = view;
  connection.send({ type: 'view', range: state.zoom && { fromHz, toHz } });
}

startTheme(changedAtOnce);
const spectrum = new Spectrum(state);
const waterfall = new Waterfall(state);
const history = new History(state);
const connection = new Connection(receive, lose);
bindActions(state, (command) => connection.send(command), changedAtOnce);
watchPointer(spectrum, state, changed);
setInterval(sendView, VIEW_EVERY_MS);
