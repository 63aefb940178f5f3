// The messages between the page and the server, as the Go files beside this folder define them.
// A list that is empty may come as null, and so does a number that is not finite.

/** @typedef {(number | null)[]} Numbers */
/** @typedef {{line: number, column: number, text: string}} Remark */

/**
 * @typedef {object} Form
 * @property {string} name
 * @property {string} text
 * @property {string} scenario
 * @property {Record<string, string> | null} set
 * @property {string} until
 * @property {string} seed
 * @property {string} replications
 * @property {string} protocol
 * @property {string} beside
 * @property {string} lps
 * @property {string} platform
 * @property {string} cancel
 * @property {string} send
 */

/**
 * @typedef {object} Hello
 * @property {string} session
 * @property {string} version
 * @property {string[]} nets
 * @property {string[]} protocols
 * @property {string[]} platforms
 * @property {number} maxFileSize
 * @property {number} maxMessage
 */

/**
 * @typedef {object} Net
 * @property {Remark | null} error
 * @property {Remark[] | null} warnings
 * @property {boolean} read
 * @property {boolean} open
 * @property {string} description
 * @property {string[] | null} scenarios
 * @property {{name: string, value: string}[] | null} params
 * @property {Record<string, string> | null} defaults
 * @property {string} size
 * @property {boolean} large
 * @property {string} drawing
 * @property {string} saveAs
 */

/** @typedef {{marking: number[] | null, enabled: number[] | null, firings: number, canUndo: boolean, error: string}} Game */
/** @typedef {{clock: number[], gvt: number[], rollbacks: number[], times: number[][] | null}} History */
/** @typedef {{clock: number[], lp: number[], before: number[], timestamp: number[], straggler: boolean[]}} Events */
/** @typedef {{name: string, at: number[], value: Numbers, low: Numbers, high: Numbers}} Trend */

/**
 * @typedef {object} Channel
 * @property {string} name
 * @property {number[]} seq
 * @property {number[]} delta
 * @property {Numbers} forecast
 * @property {Numbers} confidence
 * @property {Numbers} blocking
 * @property {boolean[]} straggler
 * @property {number} n
 * @property {Numbers} acf
 * @property {Numbers} pacf
 */

/**
 * @typedef {object} Run
 * @property {string} protocol
 * @property {string} state
 * @property {Remark | null} error
 * @property {string[] | null} notes
 * @property {string} command
 * @property {string} unsaved
 * @property {Record<string, string>} files
 * @property {boolean} replicated
 * @property {number} replications
 * @property {number | null} fraction
 * @property {boolean} modelled
 * @property {number} clock
 * @property {number | null} gvt
 * @property {number} firings
 * @property {number} lps
 * @property {number | null} rpe
 * @property {number} rollbacks
 * @property {number} antimessages
 * @property {string} digest
 * @property {Numbers[]} shares
 * @property {History} history
 * @property {Events} events
 * @property {string[]} channels
 * @property {Channel | null} channel
 * @property {{columns: string[], rows: string[][] | null} | null} measures
 * @property {number} more
 * @property {Trend | null} trend
 */

/**
 * @typedef {object} Frame
 * @property {boolean} running
 * @property {boolean} paused
 * @property {number} slowdown
 * @property {{time: number, marking: number[] | null} | null} tokens
 * @property {Run[] | null} runs
 */

/** @typedef {{hello?: Hello, form?: Form, net?: Net, game?: Game, frame?: Frame, refusal?: string, answers?: string}} Update */
/** @typedef {{do: string} & Record<string, unknown>} Request */

export {};
