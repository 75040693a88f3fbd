import { OrderedMap } from 'immutable';
import { buildAndRead } from '../build-and-read.js';

export default () => buildAndRead(OrderedMap(), (i) => `key${i}`);
