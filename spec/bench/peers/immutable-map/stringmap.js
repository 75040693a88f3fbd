import { Map } from 'immutable';
import { buildAndRead } from '../build-and-read.js';

export default () => buildAndRead(Map(), (i) => `key${i}`);
