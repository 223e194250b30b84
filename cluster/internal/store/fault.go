package store

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/aws/smithy-go"
	"gocloud.dev/gcerrors"
	"google.golang.org/api/googleapi"
)

var errNoBucket = errors.New("the bucket does not exist")

// reply is what a server answered. gocloud's codes are too coarse to go by: its NotFound also
// stands for Google's 403, a failed name lookup on Azure, and a missing bucket.
type reply struct {
	// status is 0 if there was no answer, or the driver does not speak HTTP.
	status int
	code   string
}

func replyIn(err error) reply {
	if google, ok := errors.AsType[*googleapi.Error](err); ok {
		return reply{status: google.Code}
	}
	if azure, ok := errors.AsType[*azcore.ResponseError](err); ok {
		return reply{azure.StatusCode, azure.ErrorCode}
	}
	var r reply
	var amazon interface{ HTTPStatusCode() int }
	if errors.As(err, &amazon) {
		r.status = amazon.HTTPStatusCode()
	}
	if named, ok := errors.AsType[smithy.APIError](err); ok {
		r.code = named.ErrorCode()
	}
	return r
}

// isNotFound says whether the server knows no such file, or no such bucket.
func isNotFound(err error) bool {
	status := replyIn(err).status
	return gcerrors.Code(err) == gcerrors.NotFound &&
		(status == http.StatusNotFound || status == 0 && !strings.Contains(err.Error(), "no such host"))
}

func namesMissingBucket(err error) bool {
	code := replyIn(err).code
	return code == "NoSuchBucket" || code == "ContainerNotFound"
}

func isDenied(err error) bool {
	status := replyIn(err).status
	return status == http.StatusForbidden || status == http.StatusUnauthorized || gcerrors.Code(err) == gcerrors.PermissionDenied
}

func isOccupied(err error) bool {
	return gcerrors.Code(err) == gcerrors.FailedPrecondition || replyIn(err).status == http.StatusPreconditionFailed
}

func isNotImplemented(err error) bool {
	r := replyIn(err)
	return r.status == http.StatusNotImplemented || r.code == "NotImplemented" || gcerrors.Code(err) == gcerrors.Unimplemented
}

// mayPass says whether another try is worth making.
func mayPass(err error) bool {
	r := replyIn(err)
	switch {
	// S3 asks for these to be repeated. Its client learns the server's time from the last.
	case r.code == "RequestTimeout", r.code == "ConditionalRequestConflict", r.code == "RequestTimeTooSkewed":
		return true
	case r.status == http.StatusRequestTimeout, r.status == http.StatusTooManyRequests:
		return true
	case r.status >= 300 && r.status < 500:
		return false
	case errors.Is(err, errTooShort), errors.Is(err, errTooLarge), gcerrors.Code(err) == gcerrors.InvalidArgument:
		return false
	}
	return !isNotFound(err) && !isDenied(err) && !isOccupied(err) && !isNotImplemented(err)
}

// explain is for the failure of a request that does not need its file to be there.
func explain(err error) error {
	switch {
	case isDenied(err):
		return fmt.Errorf("%w: %w", fs.ErrPermission, err)
	case isNotFound(err):
		return fmt.Errorf("%w: %w", errNoBucket, err)
	case errors.Is(err, fs.ErrNotExist): // such as a file of credentials, which must not pass for the key
		return errors.New(err.Error())
	}
	return err
}
