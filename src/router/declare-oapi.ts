export { declareOapi } from '../declaration/declare-oapi.js';
