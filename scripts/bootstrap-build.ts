/** The part of set-up that needs the project's Node. After it, nothing is left to download or build. */
import { buildPlugins } from '../cli/stack/checkout.ts';
import { findNatsServer } from '../cli/stack/nats-binary.ts';
import { messageOf } from '../lib/errors.ts';
import { findRuntime } from '../lib/onnx-package.ts';
import { buildSdk } from './build-sdk.ts';

try {
  findNatsServer();
  findRuntime();
  buildPlugins();
  buildSdk();
} catch (error) {
  console.error(`shenasctl: ${messageOf(error)}`);
  process.exitCode = 1;
}
