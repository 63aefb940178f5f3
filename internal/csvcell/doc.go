// Package csvcell writes the cells of CSV: numbers that read back exactly, and users' text that stays text in a spreadsheet.
package csvcell
