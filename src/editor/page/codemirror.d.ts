// The server gives the bundle of this entry as `codemirror.js`.
export * from "../../../vendor/codemirror/entry.js";
