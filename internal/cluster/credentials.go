package cluster

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"

	"github.com/nats-io/nkeys"

	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

// Credentials is as in package spnsim.
type Credentials struct {
	Token         string
	File          string
	CA, Cert, Key string
}

// maxCredentialsFile has room for a system's whole bundle of certificates.
const maxCredentialsFile = 16 << 20

// UserKey reads File. The JWT is empty if that holds only a seed.
func (c *Credentials) UserKey() (key nkeys.KeyPair, jwt string, _ error) {
	const remedy = "name a NATS .creds file, or a file that holds a user's NKey seed"
	data, err := readSmall(c.File)
	if err != nil {
		return nil, "", engine.Refuse(remedy, "%v: %v", option.CredentialsFile, err)
	}
	text, err := textfile.Decode(data)
	data = nil
	for line := range strings.Lines(text) {
		data = append(data, strings.TrimSpace(line)+"\n"...)
	}
	if err == nil {
		key, err = nkeys.ParseDecoratedUserNKey(data)
	}
	if err == nil && bytes.Contains(data, []byte("USER JWT")) {
		jwt, err = nkeys.ParseDecoratedJWT(data)
	}
	if err != nil {
		return nil, "", engine.Refuse(remedy, "%s holds no credentials: %v", c.File, err)
	}
	return key, jwt, nil
}

// Certificate reads Cert and Key. It is nil if neither is given.
func (c *Credentials) Certificate() (*tls.Certificate, error) {
	if c.Cert == "" && c.Key == "" {
		return nil, nil
	}
	if c.Cert == "" || c.Key == "" {
		return nil, engine.Refuse("give both", "%v and %v go together", option.Cert, option.Key)
	}
	certificate, err := tls.LoadX509KeyPair(c.Cert, c.Key)
	if err != nil {
		return nil, engine.Refuse("name a certificate and its key, each in PEM", "%v and %v: %v", option.Cert, option.Key, err)
	}
	return &certificate, nil
}

// Authorities reads CA. It is nil if that is not given.
func (c *Credentials) Authorities() (*x509.CertPool, error) {
	if c.CA == "" {
		return nil, nil
	}
	pool := x509.NewCertPool()
	data, err := readSmall(c.CA)
	if err == nil && !pool.AppendCertsFromPEM(data) {
		err = fmt.Errorf("%s holds no certificate", c.CA)
	}
	if err != nil {
		return nil, engine.Refuse("name a file of certificates in PEM", "%v: %v", option.CA, err)
	}
	return pool, nil
}

// Check reads every file that is named, for a caller that has no use for them. A wrong name is a slip wherever it is given.
func (c *Credentials) Check() error {
	if c.File != "" {
		if _, _, err := c.UserKey(); err != nil {
			return err
		}
	}
	if _, err := c.Certificate(); err != nil {
		return err
	}
	_, err := c.Authorities()
	return err
}

func readSmall(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it was only read
	return textfile.ReadAll(file, maxCredentialsFile)
}
