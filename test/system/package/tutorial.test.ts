import { dirname } from 'node:path';
import { followTutorial } from '../../tutorial/follow.js';
import { useWorkspace } from './consumer.js';

const { pack } = useWorkspace();

// With the real curl, and with what the tutorial's own `npm install` lines fetch today.
followTutorial(async () => ({ folder: dirname(await pack()) }));
