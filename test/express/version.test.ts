import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { createKit } from '../support/kit.js';

// test/system/hosts has the same with Express 4 itself.

test('an installed Express with the mark of 4 is refused, by its version', () => {
  Reflect.set(express.application, 'lazyrouter', () => {});
  onTestFinished(() => void Reflect.deleteProperty(express.application, 'lazyrouter'));
  expect(createKit).toThrow(
    /^\[EXPRESS_VERSION\] bootstrap\(\): Express \d+\.\d+\.\d+ is installed/,
  );
});

test('an app with that mark is refused', () => {
  const app = Object.assign(express(), { lazyrouter() {} });
  expect(() => createKit().expressiveServer({ app })).toThrow(/EXPRESS_VERSION.*Express 4/);
});
