// The entry of studio.js.
import { Fitting } from './fitting.js';
import { Intake } from './intake.js';

const fitting = new Fitting();
new Intake((dataset) => fitting.open(dataset)).openSample('pictures');
