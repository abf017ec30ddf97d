import { STATUS_CODES } from "node:http";
import type { ErrorRequestHandler, RequestHandler } from "express";

/**
 * The payment middleware holds `writeHead` back, and charges if `statusCode` is below 400. Without
 * this, a handler that fails with `writeHead(503)`, as a proxy does, would be paid.
 */
export const exposeStatus: RequestHandler = (_request, response, next) => {
  const { writeHead } = response;
  response.writeHead = (status: number, ...rest: unknown[]) => {
    response.statusCode = status;
    return Reflect.apply(writeHead, response, [status, ...rest]);
  };
  next();
};

/** Answers a throw or a rejection. Express's own answer would show the caller a stack trace. */
export const answerError: ErrorRequestHandler = (error, _request, response, next) => {
  if (response.headersSent) return next(error);
  const status = error.status >= 400 && error.status < 500 ? error.status : 500;
  if (status === 500) console.error(error);
  response.status(status).json({ error: STATUS_CODES[status] });
};
