import * as features from '../../features/index.js';
import { publish } from './global.js';

publish(features);
