// Package draft holds what every importer needs: the file, the user's options, the net so far, and notes for the user.
//
// An importer works in three steps. It adds the places, transitions and params under the file's names. It calls
// [Draft.SettleNames], which may rename some. Only then does it write the expressions that mention them.
//
// No meaning is dropped in silence. A note says how the file was read, and a warning what was left out that could change the results.
// A reader of XML ends with [Draft.CheckUnread], which finds all that the reader never asked for.
package draft
