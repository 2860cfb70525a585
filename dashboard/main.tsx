import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/shell.css';
import './styles/parts.css';
import './styles/table.css';
import './styles/live.css';
import './styles/battle.css';
import './styles/pipeline.css';
import './styles/sheet.css';
import { render } from 'preact';
import { App } from './shell/app.js';

render(<App />, document.body);
