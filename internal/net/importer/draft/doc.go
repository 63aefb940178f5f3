// Package draft holds what every importer needs: the file, the user's options, the net so far, and notes for the user.
//
// An importer works in three steps. It adds the places, transitions and params under the file's names. It calls
// [Draft.SettleNames], which may rename some. Only then does it write the expressions that mention them.
package draft
