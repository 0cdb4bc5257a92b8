import { app } from './app.js';
import { serve } from './toolkit.js';

if (!process.env.API_TOKEN) console.warn('API_TOKEN is not set, so every token is refused.');

const { url } = await serve(app);
console.info(`The docs are at ${url}/api-docs`);
