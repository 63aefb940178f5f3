// Package csvcell writes users' text into CSV, so that it stays text in a spreadsheet.
package csvcell
